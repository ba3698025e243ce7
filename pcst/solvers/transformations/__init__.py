"""Changes to an instance that let every algorithm answer another question.

In: an instance and what is asked of it. Out: a plain instance, and the way from its trees back to
the user's own nodes and edges. One file a question; start at `forest`, which prices each tree.
`controls` checks what users ask for; `size_search`, `spanning` and `traces` serve several.
"""
