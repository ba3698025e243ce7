"""The extended reductions of undirected graphs, which rule out small trees and not only single
edges.

The tests by degree and by bottleneck Steiner distance go back to Duin and Volgenant. Extending such
tests to larger trees is the work of Uchoa, Poggi de Aragão and Ribeiro, of Polzin and Vahdati
Daneshmand, and of Rehfeldt and Koch.

In: a `Reducer` whose graph is symmetric and has a fixed node. Out: a smaller graph, a bound and
trees. Its interface is `ExtendedReductions` in `presolve`; the cut LP also calls `passes.extend`.
Start at `criteria`, which says what rules a tree out, then `enumeration`.
"""
