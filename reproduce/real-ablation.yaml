# What ARRDE has that the design lacks: the design with one of ARRDE's parts, on the problems where ARRDE was ahead.
compare:
  designed: {target: {python: "lshade:run"}, parameters: {algorithm: designed}}
  with ARRDE's population:
    target: {python: "lshade:run"}
    parameters: {algorithm: designed, init_rate: 19.6, init_scale: dimension, init_by_budget: true, init_least: 4,
                 final_size: 4, final_rate: 0.5, shrink_power: 1.17, shrink_boost: 2.07}
  with its restarts and finale:
    target: {python: "lshade:run"}
    parameters: {algorithm: designed, restarts: true, first_tolerance: 3.0e-8, restart_tolerance: 3.0e-4,
                 refinements: true, refinement_tolerance: 3.0e-6, finale: 0.1, finale_size: 0.25}
  with no second mutation or axes:
    target: {python: "lshade:run"}
    parameters: {algorithm: designed, second_from: 1.0, eigen_share: 0.0}
  our ARRDE: {target: {python: "lshade:run"}, parameters: {algorithm: arrde}}
baseline: designed
test:
  grid:
    problem: real_test_problems:problem
    name: [F1, F11, F13, F16, F17, F18, F19, F20, Cassini1, Rosetta, Sagas]
  repeats: 5
objective: {scale: per-instance}
seed: 2                             # the runs that chose these problems were unlucky for the design, so not those again
