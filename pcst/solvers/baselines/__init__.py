"""The classic Steiner tree heuristics, for comparison, with strong pruning for prizes.

In: an undirected instance. Out: a tree without a bound. Start at `shortest_path` or
`distance_network`; `joining` has what they share.
"""
