"""The /images page.

In: one of the `pictures`, settings from `controls`, the `marks` drawn on it, and any `teaching`.
Out: the views of `results`. Start at `tracing`.
"""
