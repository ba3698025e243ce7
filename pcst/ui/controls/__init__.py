"""Forests, hubs, a size or budget, and stability, on the pages that solve one graph.

In: the chosen instance. Out: that instance with its controls, and what they did to the answer.
Start at `panel`, the widgets, which offer what `ranges` finds;
`results` adds the chart of the points that `curve` solves.
"""
