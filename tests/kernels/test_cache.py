"""The cache of compiled code is only a help. Each test starts processes on a cache of its own."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

import pcst
from pcst.cli import main
from pcst.paths import SAMPLE_FOLDER

PACKAGE = Path(pcst.__file__).parent
VILLAGES = SAMPLE_FOLDER / "graphs" / "villages.stp"
# Numba's own modules must go on finding the name, so only pcst is given a module without it.
WITHOUT_NAME = """
import builtins, numba
plain_import = builtins.__import__
def importing(name, scope=None, local=None, members=(), level=0):
    if {!r} in (members or ()) and scope["__name__"].startswith("pcst"):
        raise ImportError("renamed")
    return plain_import(name, scope, local, members, level)
builtins.__import__ = importing
"""
WITHOUT_METHOD = "import numba.core.compiler; del numba.core.compiler.CompileResult.{}\n"

SCRIPT = """
import numpy as np
from pcst.kernels import jaccard
distances = jaccard.jaccard_distances(3, np.array([(0, 1), (1, 2), (0, 2)], np.int32))
print(distances.round(2).tolist(), jaccard._measure.stats.cache_misses.total())
"""
COMPILED, LOADED = (f"[0.67, 0.67, 0.67] {count}\n" for count in (1, 0))
FULL_DISK = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
"""


def start(folder, before="", script=SCRIPT):
    env = os.environ | {"NUMBA_CACHE_DIR": str(folder), "PCST_COMPILE_NOTICE": ""}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", before + script], env=env, text=True, **pipes)


def entries(folder):
    return [path for path in folder.glob("pcst/*") if path.suffix != ".lock"]


def test_processes_compile_once_and_say_so_and_damage_is_mended(tmp_path):
    first, second = (each.communicate() for each in [start(tmp_path), start(tmp_path)])
    assert sorted([first[0], second[0]]) == [LOADED, COMPILED]
    assert max(first[1], second[1]).count("compiling") == 1
    assert start(tmp_path).communicate() == (LOADED, "")
    assert max(len(path.name) for path in tmp_path.glob("pcst/*")) <= 25  # Windows allows 260

    emptied, *others = entries(tmp_path)
    emptied.write_bytes(b"")
    assert others
    for path in others:
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 1
        path.write_bytes(content)
    assert start(tmp_path).communicate()[0] == COMPILED
    assert start(tmp_path).communicate() == (LOADED, "")


@pytest.mark.skipif(os.name != "posix", reason="limits the size of files")
def test_a_full_disk_costs_only_the_cache(tmp_path):
    assert start(tmp_path, FULL_DISK).communicate()[0] == COMPILED
    assert entries(tmp_path) == []


def test_no_folder_for_the_cache(tmp_path):
    (tmp_path / "file").touch()
    assert start(tmp_path / "file").communicate()[0] == COMPILED


@pytest.mark.parametrize(
    "name", ["global_compiler_lock", "normalize_signature", "rtsys", "dumps", "_rebuild", "_reduce"]
)
def test_a_changed_numba_costs_only_the_cache(tmp_path, name):
    if name == "_rebuild":  # only an entry that is there is rebuilt
        start(tmp_path).communicate()
    hidden = (WITHOUT_METHOD if name.startswith("_") else WITHOUT_NAME).format(name)
    output, notes = start(tmp_path, hidden).communicate()
    assert output == COMPILED
    assert notes.count("compiling without the cache") == 1 and "Traceback" not in notes


def test_kernels_compile_without_the_options_that_are_not_public(tmp_path):
    assert start(tmp_path, WITHOUT_NAME.format("CPUTargetOptions")).communicate()[0] == COMPILED


def test_a_file_that_is_edited_after_its_import_does_not_name_the_old_code(tmp_path):
    module = tmp_path / "edited.py"
    module.write_text("from pcst.kernels.jit import kernel\n@kernel\ndef f():\n    return 1\n")
    load = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); import edited, pathlib\n"
    edit = "path = pathlib.Path(edited.__file__)\n"
    edit += "path.write_text(path.read_text().replace('1', '22'))\n"
    assert start(tmp_path, load + edit, "print(edited.f())").communicate()[0] == "1\n"
    assert start(tmp_path, load, "print(edited.f())").communicate()[0] == "22\n"


def test_the_package_works_from_a_zip_file(tmp_path):
    with zipfile.ZipFile(tmp_path / "pcst.zip", "w") as archive:
        for path in PACKAGE.rglob("*.py"):
            archive.write(path, path.relative_to(PACKAGE.parent))
    load = f"import sys; sys.path.insert(0, {str(tmp_path / 'pcst.zip')!r})\n"
    load += "import pcst; assert '.zip' in pcst.__file__\n"
    assert [start(tmp_path, load).communicate()[0] for _ in "12"] == [COMPILED, LOADED]


@pytest.mark.parametrize("flags", [[], ["--pruning=gw", "--root=3"], ["--tree-cost=9"]])
def test_gw_runs_uncompiled_and_gives_the_same_tree(flags):
    words = [sys.executable, "-m", "pcst", "solve", str(VILLAGES), "--json", *flags]
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    plain = subprocess.run(words, env=env, capture_output=True, text=True)
    assert (plain.returncode, "Warning" in plain.stderr) == (0, False), plain.stderr
    compiled = json.loads(CliRunner().invoke(main, words[3:]).stdout)
    assert json.loads(plain.stdout) | {"seconds": 0} == compiled | {"seconds": 0}
