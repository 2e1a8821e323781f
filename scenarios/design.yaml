# Design a differential evolution: every part of the loop is open. For your own problems, change `train` and `test`.
target:
  python: lshade:run
train:
  grid: {problem: "cec_suites.cec2013:problem", function: {from: 1, to: 28}, dimension: [10, 30], score: log-error}
test:                               # the same functions with new seeds, so that no test suite is seen here
  repeats: 5
objective: {scale: per-instance}    # every function weighs alike
budget: {runs: 16000, simplify: 0}
search: {width: 16}
seed: 1
parameters:                         # docs/parts.md explains them. The defaults are L-SHADE
  init_rate:            {from: 0.5, to: 60.0, log: true, digits: 1, default: 18.0}
  init_scale:           {values: [dimension, root-log, root], default: dimension}
  init_by_budget:       {values: [false, true], default: false}
  init_least:           {from: 4, to: 60, type: int, log: true, default: 4}
  schedule:             {values: [linear, constant, halving], default: linear}
  final_size:           {from: 4, to: 60, type: int, log: true, default: 4, when: {schedule: [linear, halving]}}
  final_rate:           {from: 0.0, to: 2.0, digits: 2, default: 0.0, when: {schedule: [linear, halving]}}
  shrink_power:         {from: 0.5, to: 5.0, log: true, digits: 2, default: 1.0, when: {schedule: [linear]}}
  shrink_boost:         {from: 0.0, to: 5.0, digits: 2, default: 0.0, when: {schedule: [linear]}}
  reduction_count:      {from: 2, to: 10, type: int, default: 7, when: {schedule: [halving]}}
  restarts:             {values: [false, true], default: false}
  first_tolerance:      {from: 1.0e-12, to: 0.01, log: true, default: 1.0e-12, when: {restarts: [true]}}
  restart_tolerance:    {from: 1.0e-12, to: 0.01, log: true, default: 1.0e-12, when: {restarts: [true]}}
  refinements:          {values: [false, true], default: false, when: {restarts: [true]}}
  refinement_tolerance: {from: 1.0e-12, to: 0.01, log: true, default: 1.0e-12, when: {refinements: [true]}}
  finale:               {from: 0.0, to: 0.4, digits: 2, default: 0.0}
  finale_size:          {from: 0.05, to: 0.6, digits: 2, default: 0.25, when: "finale > 0"}
  lasting_caps:         {values: [true, false], default: true}
  parents:              {values: [each, random], default: each}
  p_best:               {from: 0.03, to: 1.0, log: true, digits: 2, default: 0.11}
  p_decay:              {from: 0.0, to: 1.0, digits: 2, default: 0.0}
  p_response:           {from: 0.0, to: 12.0, digits: 1, default: 0.0}
  centre_pull:          {from: 0.0, to: 1.0, digits: 2, default: 0.0}
  pull_early:           {from: 0.4, to: 1.8, digits: 2, default: 1.0}
  pull_middle:          {from: 0.4, to: 1.8, digits: 2, default: 1.0}
  pull_late:            {from: 0.4, to: 1.8, digits: 2, default: 1.0}
  pressure:             {from: 0.0, to: 8.0, digits: 1, default: 0.0}
  directed_share:       {from: 0.0, to: 1.0, digits: 2, default: 0.0}
  momentum:             {from: 0.0, to: 3.0, digits: 2, default: 0.0}
  second_from:          {from: 0.0, to: 1.0, digits: 2, default: 1.0}
  second_share:         {from: 0.05, to: 0.95, digits: 2, default: 0.7, when: "second_from < 1"}
  archive:              {values: [parents, trials, best], default: parents}
  archive_rate:         {from: 0.3, to: 4.0, log: true, digits: 1, default: 2.6}
  f_rule:               {values: [history, success-rate], default: history}
  f_start:              {from: 0.1, to: 1.0, digits: 2, default: 0.5}
  f_scale:              {from: 0.02, to: 0.3, log: true, digits: 2, default: 0.1}
  f_base:               {from: 0.2, to: 0.7, digits: 2, default: 0.4, when: {f_rule: [success-rate]}}
  f_rise:               {from: 0.0, to: 0.5, digits: 2, default: 0.25, when: {f_rule: [success-rate]}}
  f_slope:              {from: 2.0, to: 12.0, log: true, digits: 1, default: 5.0, when: {f_rule: [success-rate]}}
  f_deviation:          {from: 0.01, to: 0.25, log: true, digits: 2, default: 0.02, when: {f_rule: [success-rate]}}
  f_cap_until:          {from: 0.0, to: 1.0, digits: 2, default: 0.0}
  crossover:            {values: [binomial, exponential], default: binomial}
  eigen_share:          {from: 0.0, to: 1.0, digits: 2, default: 0.0}
  eigen_learning:       {from: 0.0, to: 0.5, digits: 2, default: 0.0, when: "eigen_share > 0"}
  cr_start:             {from: 0.2, to: 1.0, digits: 2, default: 0.5}
  cr_deviation:         {from: 0.02, to: 0.3, log: true, digits: 2, default: 0.1}
  cr_floor_until:       {from: 0.0, to: 1.0, digits: 2, default: 0.0}
  cauchy_share:         {from: 0.0, to: 0.6, digits: 2, default: 0.0}
  cauchy_scale:         {from: 1.0e-6, to: 0.1, log: true, default: 0.0005, when: "cauchy_share > 0"}
  repair:               {values: [midpoint, reflect, redraw, clip, nearby], default: midpoint}
  memory_size:          {from: 1, to: 20, type: int, log: true, default: 6}
  fixed_slot:           {values: [false, true], default: false}
  learning_rate:        {from: 0.1, to: 1.0, digits: 2, default: 1.0}
  averaging:            {values: [weighted, plain], default: weighted}
  cr_learnt:            {values: [drawn, used], default: drawn}
  lasting_terminal:     {values: [true, false], default: true, when: {averaging: [weighted], cr_learnt: [drawn]}}
  instalments:          {values: [1, 2, 4], default: 1}
  replaces:             {values: [parent, oldest], default: parent}
  ties:                 {values: [survive, lose, succeed], default: survive}
start:                              # jSO, L-SRTDE, ARRDE and RDEx
  - {init_rate: 25.0, init_scale: root-log, p_best: 0.25, p_decay: 0.5, pull_early: 0.7, pull_middle: 0.8,
     pull_late: 1.2, archive_rate: 1.0, f_start: 0.3, f_cap_until: 0.6, cr_start: 0.8, cr_floor_until: 0.5,
     memory_size: 5, fixed_slot: true, learning_rate: 0.5, lasting_terminal: false}
  - {init_rate: 20.0, parents: random, p_best: 0.7, p_response: 7.0, pressure: 3.0, archive: best, archive_rate: 1.0,
     f_rule: success-rate, cr_start: 1.0, cr_deviation: 0.05, repair: redraw, memory_size: 5, learning_rate: 0.5,
     cr_learnt: used, instalments: 4, replaces: oldest, ties: succeed}
  - {init_rate: 19.6, init_by_budget: true, final_rate: 0.5, shrink_power: 1.17, shrink_boost: 2.07, restarts: true,
     first_tolerance: 3.0e-8, restart_tolerance: 3.0e-4, refinements: true, refinement_tolerance: 3.0e-6, finale: 0.1,
     lasting_caps: false, archive_rate: 1.0, f_start: 0.3, f_scale: 0.05, f_cap_until: 0.54, cr_start: 0.8,
     cr_deviation: 0.05, cr_floor_until: 0.45, repair: nearby, fixed_slot: true, learning_rate: 0.5,
     lasting_terminal: false}
  - {init_rate: 18.0, parents: random, p_best: 0.7, p_response: 7.0, pressure: 3.0, archive: best, archive_rate: 1.0,
     f_rule: success-rate, cr_start: 1.0, cr_deviation: 0.05, repair: redraw, memory_size: 5, learning_rate: 0.5,
     cr_learnt: used, instalments: 4, replaces: oldest, ties: succeed, second_from: 0.7, f_start: 1.0,
     cauchy_share: 0.4}
