"""Compiled building blocks that solvers share."""
