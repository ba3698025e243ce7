"""The lessons of /learn. Every number in their text is computed from the run that they show."""
