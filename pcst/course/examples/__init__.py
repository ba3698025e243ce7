"""The graphs of the lessons, solved.

Out: for each lesson an `Example`, with its scenes and the facts that its text may quote.
Start at `run`.
"""
