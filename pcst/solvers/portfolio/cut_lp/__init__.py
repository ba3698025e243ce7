"""The directed cut LP, for the subproblems on which dual ascent stalls.

In: a subproblem with a root. Out: a higher bound, trees, fewer arcs, and a node to branch on. Its
interface is `CuttingPlaneLoop` and `most_fractional`, in `cutting_planes`. Start there, then `lp`.
"""
