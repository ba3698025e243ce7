"""Tables of edges and nodes.

In: delimited text and workbooks. Out: an instance. They pass through `cells`, `header`, `table`,
`network`, `column_roles` and `to_instance`; start at `table`.
"""
