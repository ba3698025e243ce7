"""The primal heuristics, which give the search its trees (section 5.1 of Leitner et al.).

In: a `Graph`. Out: trees of it. `construction` builds one after every dual ascent. `improvement`
lists the slower heuristics that run now and then; a new one belongs there.
"""
