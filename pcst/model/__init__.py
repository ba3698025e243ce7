"""Instances, solutions and traces: frozen dataclasses over NumPy arrays.

Every other layer takes and gives these, and they know no other layer. Start at `instance`, then
`solution`.
"""
