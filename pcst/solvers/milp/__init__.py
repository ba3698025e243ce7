"""Branch-and-cut on SCIP, after Althaus and Blumenstock.

In: an undirected instance. Out: a tree and a bound, equal once proven. Start at `solving`.
"""
