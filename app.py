"""The app's entry point: `streamlit run app.py`."""

from pcst.ui.shell import navigate

navigate()
