"""What solutions and supports show in a notebook.

Pictures are imported on first use, since Plotly, Pillow and SciPy would slow `import pcst`.
"""

from typing import TYPE_CHECKING, Any

from pcst.model.display import DRAWERS
from pcst.model.solution import Solution

if TYPE_CHECKING:
    from pcst.images.support import Support


def _solution_figure(solution: Solution) -> Any:
    from pcst.view.exports import answer_scene
    from pcst.view.stills.plot import plot

    return plot(answer_scene(solution))


def _solution_html(solution: Solution) -> str:
    from pcst.view.notebook import solution_html

    return solution_html(solution)


def _support_html(support: "Support") -> str:
    from pcst.view.notebook import overlay_html

    lines = [f"Support: {support.describe()}.", *(f"Note: {x}" for x in support.notes)]
    return overlay_html(support.prize_map.raster.picture.values, support.mask, lines)


DRAWERS["solution_figure"] = _solution_figure
DRAWERS["solution_html"] = _solution_html
DRAWERS["support_html"] = _support_html
