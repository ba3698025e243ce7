import pytest


def pytest_collection_modifyitems(items):
    """These tests read the warnings from the notes; one of them checks that they are raised too."""
    for item in items:
        if item.path.parent.name == "formats":
            item.add_marker(pytest.mark.filterwarnings("ignore::pcst.model.errors.InputWarning"))
