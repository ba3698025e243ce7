"""The /images page.

In: a picture and settings from `controls`. Out: the tabs of `results`. Start at `controls`.
"""
