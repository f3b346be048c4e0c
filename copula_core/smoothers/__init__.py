"""Kernel, series and empirical estimators, as their authors defined them."""
