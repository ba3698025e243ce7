"""The choice of graph, which pages share.

In: a sample, a generator's settings or uploads. Out: an instance. Start at `picker`.
"""
