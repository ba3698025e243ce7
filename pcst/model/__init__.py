"""Instances, solutions and traces: frozen dataclasses over NumPy arrays."""
