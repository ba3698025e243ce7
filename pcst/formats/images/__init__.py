"""Image files.

In: a path, an upload or an array. Out: a `Picture`, or from `masks` a mask for one. `photos`,
`tiff` and `arrays` decode, and `stacks` makes one picture of several frames. Start at `reading`.
"""
