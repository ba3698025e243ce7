from dataclasses import replace

import pytest

from pcst.course.contents import lesson
from pcst.view.stills.still import Still
from pcst.view.stills.tikz import TikzPainter
from tests.course.tex import assert_compiles


def written(scene, folder):
    still = Still(scene, 900, "light", captioned=False)
    still.draw(painter := TikzPainter(still.width, still.height, "#ffffff"), 0.5)
    (path := folder / "picture.tex").write_bytes(painter.finish())
    return path


@pytest.mark.parametrize("name", ["proof", "images"])
def test_moats_and_pixels_compile(name, tmp_path):
    assert_compiles(written(lesson(name).example.scenes[-1], tmp_path))


def test_names_stay_text(tmp_path):
    captions = {0: r"\bye}", 1: "50% & #1_$", 2: "TNFαλ é", 3: "a^b~<c>"}
    path = written(replace(lesson("moats").example.scenes[0], captions=captions), tmp_path)
    assert r"$\backslash$bye\}" in path.read_text("utf-8")
    assert_compiles(path)
