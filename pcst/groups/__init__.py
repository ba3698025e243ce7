"""Group Steiner trees, after Sun et al."""
