"""The algorithms, a folder a family.

In: an instance and options. Out: a `Solution`, with a trace if asked. Each family puts its own run
into words, in its `narration`. Start at `registry`, then `running`; `auto` runs two others in turn.
`reformulation` and `sizing` serve the controls, with the `transformations`.
"""
