# gcc's flags for a C program, with a check of its answer. It takes under a minute.
target:
  build: gcc {parameters} -o {build}/heat heat.c    # once for each configuration
  command: "{build}/heat {instance}"
  cost: cpu-time
  cutoff: 10s
  measure: {energy: {regex: 'energy (\S+)'}}
  check: {same: energy, tolerance: 1e-4}            # flags that change the answer are barred
parameters:
  level:     {values: ["1", "2", "3", s], default: "2", switch: "-O{value}"}
  native:    {type: bool, default: false, switch: -march=native}
  vectorize: {type: bool, default: false, switch: -ftree-vectorize}
  unroll:    {type: bool, default: false, switch: [-funroll-loops, -fno-unroll-loops]}
  fast-math: {type: bool, default: false, switch: -ffast-math}
  peel:      {type: bool, default: false, switch: -fpeel-loops}
  lto:       {type: bool, default: false, switch: -flto}
train:
  instances: [96, 128, 160]                         # the size of the grid
test:
  instances: [104, 112, 120, 136, 144, 152]
objective: {aggregate: geomean}
budget: {runs: 40}
