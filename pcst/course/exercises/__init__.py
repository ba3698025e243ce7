"""Homework: small graphs whose runs can be worked by hand, and questions about them.

In: a seed. Out: exercises with their pictures, answers and working. Start at `questions`.
"""
