"""The player's own unit tests, which Node runs."""

import re
import shutil
import subprocess
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import pcst

FILES = sorted(Path(__file__).with_name("player").glob("*.test.js"))


@pytest.mark.skipif(not shutil.which("node"), reason="the player's unit tests need Node.js")
@pytest.mark.parametrize("file", FILES, ids=[file.name for file in FILES])
def test_player(file):
    result = subprocess.run(["node", "--test", file], capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr


def test_no_module_imports_itself_through_others_even_for_types():
    imported = re.compile(r'(?:from |import\()"(\.[^"]+)"')
    imports = {
        file.resolve(): [
            (file.parent / name).resolve() for name in imported.findall(file.read_text("utf-8"))
        ]
        for file in Path(pcst.__file__).parent.rglob("*.js")
    }
    order = [file.name for file in TopologicalSorter(imports).static_order()]  # or a CycleError
    assert order.index("toolbar.js") < order.index("player.js") < order.index("plugins.js")
