"""Compiled building blocks that solvers share.

In and out: NumPy arrays, which nothing here checks. Start at `jit`, whose decorators compile them.
"""
