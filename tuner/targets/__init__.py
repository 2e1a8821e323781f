"""Describes one run, of a Python function or of a command: how to call it, and how to read its reply."""
