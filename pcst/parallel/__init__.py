"""Run independent tasks side by side: in processes on this machine, or on a Dask cluster.

In: tasks and a `TaskRunner`. Out: their results, as they finish. Start at `cores`.
"""
