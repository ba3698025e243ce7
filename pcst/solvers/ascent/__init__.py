"""The framework of Leitner, Ljubić, Luipersbeck and Sinnl, to be read beside their paper.

In: any instance without groups. Out: a tree and a bound. Read it in this order:

- `problem`: the directed problem that every instance becomes (their section 5.3).
- `dual_ascent`: the lower bound (Algorithm 1 and section 5.4).
- `heuristics`: the trees (section 5.1).
- `reductions`: tests 1 to 11 and cost shifting (sections 4 and 5.2).
- `search`: branch-and-bound (section 5.5).

`solver` is the algorithm `dual-ascent`. The algorithm `branch-and-bound` is in the package
`portfolio`, which joins this search with other methods. Nothing here depends on that package.
"""
