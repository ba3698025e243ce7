"""Tables of edges and nodes.

In: delimited text, workbooks and Python's own objects. Out: an instance. They pass through `cells`,
`header`, `table`, `network`, `roles` and `building`; start at `table`.
"""
