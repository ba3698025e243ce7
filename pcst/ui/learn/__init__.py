"""The /learn page.

In: a lesson's name, a seed, or the user's edits. Out: the lesson, exercises, or their own small
graph, solved and saved. Start at `lessons`.
"""
