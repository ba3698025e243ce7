"""The Steiner forest: what follows growth when there are pairs, and the words for such a run.

In: a `Growth` in which a cluster grew while it separated a pair. Out: the forest that reverse
deletion leaves, its bound and its trace. Start at `finish`.
"""
