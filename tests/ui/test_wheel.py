import json
import os
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect

from benchmarks.browser import running_app
from pcst.paths import APP_FOLDER


@pytest.mark.browser
def test_the_wheel_runs_outside_the_checkout(page, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=APP_FOLDER, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    # A file in the place of __pycache__ makes the package as good as read-only, even for root.
    (tmp_path / "site/pcst/__pycache__").touch()
    env = {"PYTHONPATH": str(tmp_path / "site"), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    env |= {"NUMBA_CACHE_DIR": ""}

    with running_app(cwd=tmp_path, **env) as server:
        page.goto(f"{server.url}/moats")  # a deep link into a server that has just started
        expect(page.locator(".narration")).to_contain_text("Each node starts")
        expect(page.get_by_role("link", name="Learn")).to_be_visible()
        expect(page.get_by_role("button", name="Deploy")).to_have_count(0)
    assert any((tmp_path / "cache/pcst").iterdir())
    sample = tmp_path / "site/pcst/_bundle/sample_data/graphs/villages.stp"
    solve = [sys.executable, "-m", "pcst", "solve", sample, "--json"]
    printed = subprocess.check_output(solve, cwd=tmp_path, env=os.environ | env)
    assert json.loads(printed)["status"] == "feasible"
