"""Any moment of a scene, drawn without a browser.

In: a `Scene` and a place of the playhead. Out: SVG text or a Pillow image. Start at `still`.
"""
