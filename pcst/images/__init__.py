"""Images as grid instances.

In: a `Picture`. Out: its `Support`, by way of one prize a pixel. Start at `support`.
"""
