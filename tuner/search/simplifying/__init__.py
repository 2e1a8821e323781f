"""Finds a configuration near the default that keeps a search's gain. Models propose, and real runs decide."""
