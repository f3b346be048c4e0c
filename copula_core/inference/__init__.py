"""Measures, tests and comparisons that build on the estimators."""
