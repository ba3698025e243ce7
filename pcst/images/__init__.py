"""Images as grid instances."""
