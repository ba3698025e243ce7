"""The player's own unit tests, which Node runs."""

import shutil
import subprocess
from pathlib import Path

import pytest

FILES = sorted(Path(__file__).with_name("player").glob("*.test.js"))


@pytest.mark.skipif(not shutil.which("node"), reason="the player's unit tests need Node.js")
@pytest.mark.parametrize("file", FILES, ids=[file.name for file in FILES])
def test_player(file):
    result = subprocess.run(["node", "--test", file], capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr
