"""What changes the question about one graph: forests, hubs, a size or budget, and forced nodes.

In: the chosen instance. Out: that instance with its controls, and what they did to the answer.
Start at `panel`, whose widgets offer what `ranges` finds, and at `forcing`. `results` adds the
chart of the points that `curve` solves.
"""
