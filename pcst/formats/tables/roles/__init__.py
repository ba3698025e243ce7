"""Which column means what: by the user's word, else by its name, else by its place.

In: a network of tables. Out: `Roles`, or an error that asks for the flag which decides. A column
is taken by its place only where the table has just that form. Start at `assigning`.
"""
