"""Whole jobs with default settings, on made-up worlds whose truth is known."""
