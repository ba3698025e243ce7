"""The /learn page.

In: the user's edits. Out: their own small graph, solved and saved. Start at `editor`.
"""
