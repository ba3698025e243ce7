"""The /exact page.

In: an exact solve, running or done. Out: its charts and animations. Start at `tabs`.
"""
