"""What the commands share.

In: flags. Out: the keywords of readers and solvers, and a report. Start at `running`.
"""
