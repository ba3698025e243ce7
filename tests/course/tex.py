"""Compile a TikZ export, where there is a TeX."""

import shutil
import subprocess

import pytest


def assert_compiles(picture):
    assert picture.read_text("utf-8").count("\\fill") > 5
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex with TikZ")
    page = picture.with_name("page.tex")
    page.write_text(
        f"\\documentclass{{article}}\\usepackage{{tikz}}\\begin{{document}}\\noindent"
        f"\\input{{{picture.name}}}\\end{{document}}"
    )
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", page]
    result = subprocess.run(command, cwd=page.parent, capture_output=True, errors="replace")
    assert result.returncode == 0 and "Overfull" not in result.stdout, result.stdout
