"""The parts of /solve, which gives the answer first.

In: a solution, and the files that it came from. Out: its headline in the user's terms, a figure,
and saved work. Start at `answer`.
"""
