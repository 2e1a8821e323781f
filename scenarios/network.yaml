# A neural network that reports its epochs, so that hopeless runs stop early. It needs scikit-learn.
target:
  python: network_target:train
parameters:
  learning_rate: {from: 1e-5, to: 0.1, log: true, default: 0.001}
  units:         {from: 8, to: 256, type: int, log: true, default: 100}
  layers:        {from: 1, to: 3, type: int, default: 1}
  batch_size:    {from: 32, to: 512, type: int, log: true, default: 200}
  penalty:       {from: 1e-6, to: 1.0, log: true, default: 0.0001}
  activation:    {values: [relu, tanh], default: relu}
fidelity: {name: epochs, from: 1, to: 30, reported: true}
test: {repeats: 10}                                 # each seed splits the data anew
budget: {runs: 20}                                  # in full runs: a stopped one counts for its share
