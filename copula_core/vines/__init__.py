"""Vines: a copula of many columns, built from copulas of pairs."""
