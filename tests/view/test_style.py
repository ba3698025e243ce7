import re
from pathlib import Path

import pytest

import pcst.view
from pcst.view.style import STYLE

FOLDER = Path(pcst.view.__file__).parent


@pytest.mark.parametrize("pattern", ["*.py", "*.js"])
def test_both_renderers_use_every_size(pattern):
    """A size that only one of them reads would let their pictures drift apart."""
    source = "".join(path.read_text("utf-8") for path in FOLDER.rglob(pattern))
    used = re.findall(r"STYLE\.([A-Z_]+)", source)
    assert set(used) == set(vars(STYLE))
