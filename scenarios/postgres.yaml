# PostgreSQL's throughput under a limit on latency. It needs PostgreSQL and pgbench, and takes five minutes.
target:
  templates: [postgresql.conf]                      # copied into {build}, with the values filled in
  setup: sh postgres.sh start {port} {build}/postgresql.conf
  command: sh postgres.sh bench {port} --client {clients} --protocol {protocol} --time {seconds}
  teardown: sh postgres.sh stop {port}
  step_cutoff: 1min
  cutoff: 30s
  measure:
    tps: {regex: 'tps = (\S+)'}
    latency_ms: {regex: 'latency average = (\S+) ms'}
parameters:
  clients:         {from: 1, to: 32, type: int, log: true, default: 1}
  protocol:        {values: [simple, extended, prepared], default: simple}
  shared_buffers:  {from: 8, to: 512, type: int, log: true, default: 128}
  commit_delay:    {values: [0, 10, 100, 1000], default: 0}
  wal_compression: {type: bool, default: false}
  wal_sync_method: {values: [fdatasync, open_datasync, fsync], default: fdatasync}
fixed: {seconds: 1}                                 # measure for longer before you trust a real server to this
objective: {of: tps, maximize: true}
limits:
  - {of: latency_ms, at_most: 10}
test: {repeats: 12}
budget: {runs: 25}
workers: 1                                          # two servers would slow each other
