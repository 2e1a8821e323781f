"""The record of a run, the table of runs, and what a run is made on: instances and seeds."""
