"""Dual ascent, reductions and branch-and-bound, after Leitner et al."""
