"""The /compare page.

In: settings and instances from `controls`, `image` and `batch_controls`. Out: their results on
`one` instance or on `many`. `comparison` holds the answers on one, and `views` has their pictures.
"""
