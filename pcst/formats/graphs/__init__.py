"""Graph formats, one file each.

In: the text of a file. Out: an instance (`stp`, `or_library`), or `records` of nodes and edges
that go on as tables. Start at `records`.
"""
