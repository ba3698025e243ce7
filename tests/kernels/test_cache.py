"""The cache of compiled code is only a help. Each test starts processes on a cache of its own."""

import os
import subprocess
import sys

import pytest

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


def start(folder, before=""):
    env = os.environ | {"NUMBA_CACHE_DIR": str(folder), "PCST_COMPILE_NOTICE": ""}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", before + SCRIPT], env=env, text=True, **pipes)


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
