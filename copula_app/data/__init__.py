"""Choosing the data: examples, uploads and simulation."""
