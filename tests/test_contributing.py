"""The guide to adding an algorithm works when it is followed, in a copy of the package."""

import os
import re
import shlex
import shutil
import subprocess
import sys

from pcst.paths import APP_FOLDER

GUIDE = (APP_FOLDER / "CONTRIBUTING.md").read_text("utf-8")
BEFORE_AUTO = re.compile(r'(?=Algorithm\(\s*"auto",)')
RUN = """
import os, runpy, sys
import pcst.cli
assert pcst.__file__.startswith(os.getcwd())
for words in {commands!r}:
    pcst.cli.main(words, standalone_mode=False)
[test] = [each for name, each in runpy.run_path({test!r}).items() if name.startswith("test_")]
test()
"""


def test_the_guide_adds_an_algorithm(tmp_path):
    module, entry, test = re.findall(r"^```python\n(.*?)^```", GUIDE, re.M | re.S)
    module_path, test_path = re.findall(r"`((?:pcst|tests)/\S*pruned_mst\S*\.py)`", GUIDE)
    commands = [shlex.split(line) for line in re.findall(r"^pcst (.*pruned-mst.*)", GUIDE, re.M)]
    for folder in ("pcst", "sample_data/graphs"):
        shutil.copytree(APP_FOLDER / folder, tmp_path / folder, ignore=unfinished)
    registry = tmp_path / "pcst/solvers/registry.py"
    before, after = BEFORE_AUTO.split(registry.read_text("utf-8"))
    registry.write_text(before + entry + after, "utf-8")
    (tmp_path / module_path).write_text(module, "utf-8")
    (tmp_path / test_path).parent.mkdir(parents=True)
    (tmp_path / test_path).write_text(test, "utf-8")

    script = "import tests.conftest" + RUN.format(commands=commands, test=test_path)
    env = os.environ | {"PYTHONPATH": str(APP_FOLDER)}  # for what tests share
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=env, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    assert b"villages: pruned-mst, feasible" in done.stdout
    assert (tmp_path / "pruned-mst.html").exists()


def unfinished(folder, names):
    """The compiled code is copied too, but not the files that another process may be writing."""
    return [name for name in names if re.search(r"\.(lock|\d+)$", name)]
