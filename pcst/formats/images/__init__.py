"""Image files.

In: a path, an upload or an array. Out: a `Picture`. Start at `reading`.
"""
