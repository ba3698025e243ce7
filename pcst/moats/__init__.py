"""Goemans-Williamson moat growth, pruning and polishing."""
