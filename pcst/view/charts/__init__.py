"""Plotly charts, a file for each subject.

In: solutions and their progress reports. Out: figures. Start at `exact`.
"""
