"""Any moment of a scene, drawn without a browser.

In: a `Scene` and a place of the playhead. Out: SVG text or a Pillow image. Start at `still`.

The files follow those of the same names in player/, and tests/browser/test_player_stills.py holds
the two to the same picture. Change them together.
"""
