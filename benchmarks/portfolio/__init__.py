"""Portfolios on other people's measurements, judged on instances that their search never saw."""
