"""Compiled building blocks that solvers share.

In and out: NumPy arrays, which nothing here checks. Start at `jit`, whose decorators compile them.

There are two 4-ary heaps, since neither can stand in for the other. `node_heap` has exact 64-bit
integer keys and can lower a key, which makes a plain Dijkstra search faster. For that it needs a
slot for every possible item, and holds each item once. `lazy_heap` has floating-point keys and
needs memory only for its entries. That suits the dynamic programs over sets of groups, whose
possible items are far more than their entries, and the `calendar`, which holds an item more than
once.
"""
