"""The Streamlit side: the frame, shared widgets, and a folder for each page's own.

In: clicks and uploads. Out: what the scripts in pages/ show. Start at `shell`, then `jobs`.
"""
