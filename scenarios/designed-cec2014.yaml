# The tuner's design against L-SHADE and its hand-made successors, on a suite that it never saw: CEC2014.
compare:
  designed: {target: {python: "lshade:run"}, parameters: {algorithm: designed}}
  L-SHADE:  {target: {python: "lshade:run"}, parameters: {algorithm: lshade}}
  jSO:      {target: {python: "lshade:run"}, parameters: {algorithm: jso}}
  L-SRTDE:  {target: {python: "lshade:run"}, parameters: {algorithm: lsrtde}}
baseline: designed
test:
  grid: {problem: "cec_suites.cec2014:problem", function: {from: 1, to: 30}, dimension: [10, 30, 50], score: log-error}
  repeats: 5
  by: dimension
objective: {scale: per-instance}
