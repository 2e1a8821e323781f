# The smallest xz files that still pack at 10 MB/s. It takes about a minute.
target:
  python: compressor_target:pack

# The defaults are those of `xz -1`.
parameters:
  mode: {values: [fast, normal], default: fast}
  match_finder: {values: [hc3, hc4, bt2, bt3, bt4], default: hc4}
  nice_length: {from: 8, to: 273, type: int, log: true, default: 128}
  depth: {from: 1, to: 200, type: int, log: true, default: 8}
  dictionary_bits: {from: 14, to: 22, type: int, default: 20}
  literal_context_bits: {from: 0, to: 4, type: int, default: 3}
  position_bits: {from: 0, to: 4, type: int, default: 2}

# Packages of Python's standard library, whose sources are the data.
train:
  instances: [asyncio, collections, email, html, http, json, logging, multiprocessing, urllib, xml]
test:
  instances: [concurrent, ctypes, encodings, importlib, re, tomllib, unittest, wsgiref, xmlrpc, zoneinfo]

objective: {of: bits_per_byte}
limits:
  - {of: mb_per_second, at_least: 10}
budget: {runs: 600}
