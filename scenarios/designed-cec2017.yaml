# The tuner's design against L-SHADE and its hand-made successors, on a suite that it never saw: CEC2017.
compare:
  designed: {target: {python: "lshade:run"}, parameters: {algorithm: designed}}
  L-SHADE:  {target: {python: "lshade:run"}, parameters: {algorithm: lshade}}
  jSO:      {target: {python: "lshade:run"}, parameters: {algorithm: jso}}
  L-SRTDE:  {target: {python: "lshade:run"}, parameters: {algorithm: lsrtde}}
baseline: designed
test:
  grid:
    problem: cec_suites.cec2017:problem
    # The organisers withdrew function 2.
    function: [1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30]
    dimension: [10, 30, 50]
    score: log-error
  repeats: 5
  by: dimension
objective: {scale: per-instance}
