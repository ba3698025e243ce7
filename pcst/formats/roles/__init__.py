"""Which table and which column means what: by the user's word, else by name, else by the data.

In: tables. Out: a network and its `Roles`, or an error with a question. `arranging` finds the table
of edges; then start at `assigning`.
"""
