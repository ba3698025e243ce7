"""From files to text, and back.

In: paths, uploads and archives. Out: named bytes in UTF-8, and columns of numbers. Start at
`sources`.
"""
