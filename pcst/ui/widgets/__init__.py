"""Widgets that several pages share.

In: solutions, scenes and registry entries. Out: Streamlit elements. Start at `player`.
"""
