"""Everything that is drawn for one run, on the playhead's timeline.

In: a solution and a layout. Out: a `Scene`, which `packing` turns into the player's string. Start
at `scene`. `framing`, `rings` and `reasons` work out what the player and the stills share.
"""
