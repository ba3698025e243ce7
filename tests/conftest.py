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


@pytest.fixture(autouse=True)
def forget_own_algorithms():
    yield
    for name in [name for name, entry in pcst.ALGORITHMS.items() if entry.own]:
        del pcst.ALGORITHMS[name]
