"""The /images page.

In: a picture and settings from `controls`, and the `marks` drawn on it. Out: the views of
`results`. Start at `controls`.
"""
