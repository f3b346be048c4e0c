"""Parsers that run in a process of their own, with limited memory and time.

A damaged or nearly empty file can claim billions of cells, and a parser in C or Rust then aborts its
process in place of raising an error. Each job is a module whose `run(content, wanted)` prints a line
of JSON and then the data.
"""
