"""The extended tests of undirected graphs, which grow small trees until each is ruled out.

In: a symmetric `Graph` with terminals, and a dual solution. Out: fewer edges and nodes. Start at
`passes`; `growing` is the search, and `verdicts` what rules a tree out.
"""
