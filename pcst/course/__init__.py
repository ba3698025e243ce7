"""A course on Goemans-Williamson: lessons, exercises, and both as a static site.

In: a lesson's name, or a seed. Out: scenes with their typeset steps, or HTML pages.
The words are in `lessons/`, and the runs that supply their numbers in `examples/`.
Start at `contents`.
"""
