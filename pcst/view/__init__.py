"""Pictures, without Streamlit.

In: a solution and its trace. Out: a scene, which the JavaScript in player/ or `stills` draws, and
`charts`. Start at `scenes.scene`.
"""
