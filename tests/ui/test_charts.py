from pcst.model.runs.monitor import Progress
from pcst.view.charts.exact import closing_bounds


def test_the_bounds_of_a_quick_solve_are_seen_to_meet():
    history = [Progress(0.001 * step, "", 12, 8) for step in range(1, 9)]
    chart = closing_bounds([*history, Progress(0.01, "", 10, 10)], 0, maximise=False)
    for line, start in zip(chart.data, (12, 8), strict=True):
        assert line.y == (start, 10, 10)
        assert line.x == (1, 10, 12)
    low, high = chart.layout.yaxis.range
    assert low < 8 and high > 12
    assert chart.layout.xaxis.title.text == "Milliseconds"


def test_bounds_without_a_report_give_an_empty_chart():
    assert closing_bounds([Progress(0.1, "Reducing")], 0, maximise=True).data[0].y == ()
