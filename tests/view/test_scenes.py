import numpy as np

import pcst
from pcst.model.generators import generate
from pcst.model.pixels.grid import grid_edges
from pcst.view.scenes import framing
from pcst.view.scenes.packing import pack
from pcst.view.scenes.rings import rings_of
from pcst.view.scenes.scene import difference_scene, scene_of


def test_gw_and_its_polish_keep_in_step():
    instance = generate("geometric", 80, 1)
    runs = [pcst.solve(instance, name, trace=True) for name in ("gw", "gw-polish")]
    plain, polished = (scene_of(run, beside=runs).narration.steps for run in runs)
    assert [(step.time, step.sentence) for step in plain[:-1]] == [
        (step.time, step.sentence) for step in polished[: len(plain) - 1]
    ]
    assert plain[-1].time < polished[-1].time == scene_of(runs[0]).narration.steps[-1].time == 1


def noise(side, cost):
    edges = grid_edges(side, side)
    return pcst.Instance(
        edges, np.full(len(edges), cost), np.random.default_rng(0).normal(size=side**2) ** 2
    )


def test_two_runs_on_the_largest_animated_image_fit_in_a_message():
    scene = scene_of(pcst.solve(noise(320, 2.0), trace=True))
    assert len(pack(scene)) / 320**2 < 70  # bytes a pixel; 1.2 million twice must stay below 200 MB


def test_a_small_answer_is_zoomed_to_and_a_large_one_is_not():
    small, large = (pcst.solve(noise(150, cost)) for cost in (4.0, 0.5))
    frame = framing.close_frame(scene_of(small))
    points = scene_of(small).layout.positions[small.node_indices]
    assert (2 * np.abs(points - [frame.x, frame.y]) <= [frame.width, frame.height]).all()
    assert max(frame.width, frame.height) < 50
    assert framing.close_frame(difference_scene(small, large, ("a", "b"))) is None


def test_a_hub_without_a_prize_is_labelled_first():
    prizes = np.append(0, np.arange(2.0, 42))
    star = pcst.Instance([(0, leaf) for leaf in range(1, 41)], np.ones(40), prizes)
    assert framing.by_importance(scene_of(pcst.solve(star)))[:3].tolist() == [0, 40, 39]


def test_no_sentence_quotes_the_stand_in_prize_of_a_terminal():
    instance = pcst.Instance([(0, 1), (1, 2), (2, 3)], [2, 4, 6], [0, 5, 9, 0], terminals=[0, 3])
    merges = [
        step.sentence
        for step in scene_of(pcst.solve(instance, "gw", trace=True)).narration.steps
        if step.role == "tight"
    ]
    assert merges
    assert not any("prize left" in sentence for sentence in merges)


def test_the_price_of_a_tree_is_a_cap_with_its_own_event_and_ring():
    places = [(0, 0), (8, 0), (38, 0)]
    instance = pcst.Instance([(0, 1), (1, 2)], [8, 30], [10, 9, 1], positions=places)
    scene = scene_of(pcst.solve(instance, "gw", trace=True, tree_cost=3))
    steps = [step for step in scene.narration.steps if "reach the cap of 3" in step.sentence]
    assert [scene.moats.time(step.time) for step in steps] == [3, 3]
    assert {scene.narration.pseudocode[step.line] for step in steps} == {
        "  or a tree is paid for: that cluster rests"
    }
    paid = rings_of(scene)[-1]
    assert (sorted(paid.places), sorted(paid.start), paid.radius) == (
        [0, 1],
        [step.time for step in steps],
        3,
    )
    assert len(scene.layout.nodes) == 3
