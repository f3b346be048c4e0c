"""Spline and Bernstein sieves (Anderson, Prokhorov and Zhu, 2020): one basis, one solver."""
