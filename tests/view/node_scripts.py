"""Have the player's own JavaScript work on a solution, without a browser."""

import json
import shutil
import subprocess
from contextlib import contextmanager

import numpy as np
import pytest

from pcst.view.layout.placement import Layout
from pcst.view.scenes.packing import pack
from pcst.view.scenes.scene import scene_of


@contextmanager
def scenes_in_node(script):
    """Yields a function that hands a solution's scene to the script, and returns its answer."""
    if not shutil.which("node"):
        pytest.skip("needs Node.js")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([shutil.which("node"), script], **pipes) as node:

        def ask(solution, **extras):
            graph = solution.instance
            nodes, edges = (
                np.arange(n, dtype=np.int32) for n in (graph.node_count, graph.edge_count)
            )
            layout = Layout(nodes, edges, np.zeros((len(nodes), 2)))
            print(pack(scene_of(solution, layout, **extras)), file=node.stdin, flush=True)
            return json.loads(node.stdout.readline())

        yield ask
