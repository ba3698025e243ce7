"""Where a page's input comes from.

In: samples, uploads and the address. Out: an instance, and on the page what was understood of its
files. Start at `picker`; `upload` takes files in, `kept` holds them, and `importing` reads them.
"""
