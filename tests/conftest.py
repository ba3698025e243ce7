import os
import signal

import pytest
from hypothesis import HealthCheck, settings

import pcst

pytest_plugins = ["tests.browser.fixtures"]

# Started in the background, the tests and their children would ignore the Ctrl-C that they send.
signal.signal(signal.SIGINT, signal.default_int_handler)

# What a command prints must not depend on the tests that ran before it.
os.environ["PCST_COMPILE_NOTICE"] = "0"

# Seeded and without deadlines: the first example pays for compiling.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would take the files with most tests first


def pytest_collection_modifyitems(config, items):
    """The slow files of the browser come before many quick ones, so that workers end together.

    They come after the rest, since Playwright's event loop stays in the thread once it has begun.
    """
    slow = {item.path for item in items if item.get_closest_marker("browser")}
    quick = [config.rootpath / "tests" / "formats", config.rootpath / "pcst"]
    items.sort(key=lambda item: (any(map(item.path.is_relative_to, quick)), item.path in slow))


@pytest.fixture(autouse=True)
def forget_own_algorithms():
    yield
    for name in [name for name, entry in pcst.ALGORITHMS.items() if entry.own]:
        del pcst.ALGORITHMS[name]
