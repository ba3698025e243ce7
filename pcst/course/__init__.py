"""The lessons of /learn. Every number in their text is computed from the run that they show.

In: a lesson's name. Out: its scenes and cues. Start at `contents`.
"""
