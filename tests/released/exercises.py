"""Describe the exercises of a few seeds, as the pcst that Python imports makes them.

To pin a release, run this file with that release, and keep what it prints as exercises.json.
"""

import html
import json
import re
import tempfile
from pathlib import Path

from click.testing import CliRunner

from pcst.cli import main

CALLS = ("--seed=1", "--seed=7 --count=3 --level=3", "--seed=2026 --count=2 --level=1")


def words_of(page):
    """All that a reader sees of a page, the labels in its figures included."""
    bare = re.sub(r"<(style|script)\b.*?</\1>|<[^>]*>", " ", page, flags=re.DOTALL)
    return " ".join(html.unescape(bare).split())


def sheet_and_key(flags):
    with tempfile.TemporaryDirectory() as folder:
        sheet, key = Path(folder, "sheet.html"), Path(folder, "key.html")
        words = ["exercises", *flags.split(), "--out", str(sheet), "--key", str(key)]
        result = CliRunner().invoke(main, words)
        assert result.exit_code == 0, result.output
        return {path.stem: words_of(path.read_text("utf-8")) for path in (sheet, key)}


if __name__ == "__main__":
    print(
        json.dumps({flags: sheet_and_key(flags) for flags in CALLS}, indent=1, ensure_ascii=False)
    )
