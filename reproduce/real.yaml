# The tuner's design beside the strongest optimisers that can be installed, on real problems that it never saw.
compare:
  designed: {target: {python: "lshade:run"}, parameters: {algorithm: designed}}
  ARRDE:    {target: {python: "real_peers:arrde"}}
  RDEx:     {target: {python: "real_peers:rdex"}}
  RCMAES:   {target: {python: "real_peers:rcmaes"}}
  BiteOpt:  {target: {python: "real_peers:biteopt"}}
  L-SHADE:  {target: {python: "lshade:run"}}
  SciPy DE: {target: {python: "peers:scipy_de"}}
baseline: designed
test:
  grid:
    problem: real_test_problems:problem
    # minionpy's F3, F4, F21 and F22 differ from the organisers' code.
    name: [F1, F2, F5, F6, F7, F8, F9, F10, F11, F12, F13, F14, F15, F16, F17, F18, F19, F20,
           Cassini1, Cassini2, Gtoc1, Messenger, MessFull, Rosetta, Sagas]
  repeats: 5
objective: {scale: per-instance}
