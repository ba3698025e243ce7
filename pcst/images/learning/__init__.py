"""Prizes from probabilities: those of a classifier that learns from strokes, or of any other tool.

In: a picture with strokes, or a map of probabilities. Out: a `PrizeMap`. `features` describes each
pixel, `classifier` learns from the marked ones, and `probabilities` makes prizes. Start there.
"""
