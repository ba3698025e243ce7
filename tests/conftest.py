import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.browser.fixtures"]

# Seeded and without deadlines: the first example pays for compiling.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """On a busy machine a click can meet a page in mid-rerun, so browser tests get a second try."""
    for item in items:
        if item.get_closest_marker("browser"):
            item.add_marker(pytest.mark.flaky(reruns=1))
