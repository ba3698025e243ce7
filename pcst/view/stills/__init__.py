"""Any moment of a scene, drawn without a browser.

In: a `Scene` and a place of the playhead. Out: SVG or TikZ text, a Pillow image or a Plotly figure.
Start at `still`. `figure` draws an answer alone, for a paper, and has no twin in the player.

The player draws the same picture in JavaScript. Both take their colours from `view/palette.py` and
their sizes from `player/style.js`. The geometry is written twice, and
tests/browser/test_player_stills.py holds the two to the same picture.
"""
