"""Reduction tests. Each keeps an optimal tree, provided that one is better than the cutoff."""
