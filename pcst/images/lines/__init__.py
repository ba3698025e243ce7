"""The method `lines`: prizes for thin, long things in a photograph, with nothing to set.

In: a picture. Out: a `PrizeMap` with its edge cost and the price of a piece. `surround` finds the
field of view, `survey` the polarity and the width, and `evidence` the prizes. Start at `evidence`.
"""
