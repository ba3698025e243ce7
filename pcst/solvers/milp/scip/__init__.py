"""SCIP in a process of its own.

In: a program as sparse matrices, and cuts during the search. Out: its solutions and bounds. Start
at `process`.
"""
