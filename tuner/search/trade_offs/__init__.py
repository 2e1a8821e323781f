"""The guided search under limits, or for a Pareto front."""
