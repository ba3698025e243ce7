"""The /compare page.

In: settings and instances from `controls`. Out: their results on `one` instance or on `many`. Start
at `controls`; `views` has the pictures of one.
"""
