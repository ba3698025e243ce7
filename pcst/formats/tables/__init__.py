"""Tables of edges and nodes.

In: delimited text, workbooks and Python's own objects. Out: tables of text whose columns have
no meaning yet. They pass through `cells` and `header`; start at `table`.
"""
