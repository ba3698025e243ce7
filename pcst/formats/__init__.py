"""Readers and writers.

In: paths, uploads and `hints`. Out: an instance, with notes on all that was assumed. Start at
`reading`, the one way in; `recognition` tells the formats apart, and `conversions` applies what the
user says that the numbers mean.
"""
