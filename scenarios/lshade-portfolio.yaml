# L-SHADE's settings by dimension and budget: a portfolio, learnt on CEC2013 and tested on CEC2014.
target:
  python: lshade:run
parameters:                         # the defaults are the paper's tuned settings
  init_rate:    {from: 0.5, to: 30.0, log: true, digits: 1, default: 18.0}
  archive_rate: {from: 0.0, to: 4.0, digits: 1, default: 2.6}
  p_best:       {from: 0.02, to: 0.6, log: true, digits: 2, default: 0.11}
  memory_size:  {from: 1, to: 50, type: int, log: true, default: 6}
train:
  grid:
    problem: "budgeted_problems:cec2013"
    function: {from: 1, to: 28}
    dimension: [10, 30]
    budget: [100, 1000, 10000]      # evaluations for each dimension
    score: log-error
test:
  grid:
    problem: "budgeted_problems:cec2014"
    function: {from: 1, to: 30}
    dimension: [10, 30]
    budget: [100, 1000, 10000]
    score: log-error
  repeats: 10
  by: budget
features: [dimension, budget]       # a function's number says nothing of a new one
portfolio: {size: 3}
objective: {scale: per-instance}    # every instance weighs alike
budget: {runs: 1500}
seed: 1
