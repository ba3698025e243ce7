"""The course as HTML that needs no Python: the sheet, its key, and the static site.

In: lessons and exercises. Out: pages, from the Jinja templates here. Start at `documents`.
"""
