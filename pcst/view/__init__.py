"""Layouts, figures, the player and its exports."""
