"""What users take away and bring back.

In: a solution, or the editor's work. Out: files in versioned formats, which also read back. Start
at `trees`.
"""
