"""Questions are data: they come all at once, every choice works, and none holds a flag."""

import ast
import pickle
import re
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import pcst
from benchmarks import reference
from pcst.cli import main
from pcst.formats.hints import NO_HINTS
from pcst.formats.preview import preview
from pcst.formats.text.sources import Source
from pcst.model.questions import flags_of, in_flags
from tests.formats.files import hints_of, read_files
from tests.support import needs_reference

FLAG = re.compile(r"(?<![\w<!-])--[a-z]")
PATH, PRIZES = "from,to,cost\nK,L,2\nL,M,3\n", "id,prize\nK,9\nM,8\n"
TWO_COSTS = "from,to,minutes,km\nK,L,1,5\nL,M,2,6\n"
RESULTS = "gene,baseMean,log2FoldChange,padj\nK,10.5,-2,0.001\nM,3.5,1,0.01\nK,7.5,1,0.5\n"
DOUBTFUL = [
    (TWO_COSTS, RESULTS),
    (PATH, RESULTS),
    (PATH, "id,score\nK,2\nL,-1\n"),
    (PATH, "K\nQ\n"),
    (PATH, "name,ref\nK,7157\nL,85123\nM,1017\n"),
    (PATH, "K 0.5\nM 0.25\n"),
    (PATH, PRIZES + "far,20\n"),
    (PATH, "from,to\nK,M\n", PRIZES),
    (PATH, "id,score,cost\nK,2,1\nL,-1,1\n"),
    ("K L 0.2\nL M 0.9\n", PRIZES),
    ("from,to,combined_score\nK,L,400\nL,M,900\n", PRIZES),
    ("from,to,score\nK,L,1\nL,M,0.5\n", "id,score\nK,2\nL,-1\n"),
    ("from,to,value\nK,L,-0.5\nL,M,0.5\n", PRIZES),
    ("from\tto\tcost\nK\tL\t7\nL\tM\t1,234\n", PRIZES),
    ("from,to,weight,length\nK,L,1,2\nL,M,3,4\n", PRIZES),
    ("from,to,directed\nK,L,yes\nL,M,maybe\n", PRIZES),
    ("Source,Target,Type\nK,L,Directed\nL,M,Directed\n", PRIZES),
    ("First,Second\nK,L\nL,M\nK,M\n", PRIZES),
    ("5 4\n1 2\n2 3\n3 4\n1 5\n", "id,prize\n1,9\n"),
    ("0 1 5\n1 0 4\n2 3 0\n",),
    (",K,L\nK,1,0.75\nL,0.75,1\n",),
    (",K,L,M\nK\nL,2\nM,7,3.5\n",),
    ("x,y,prize\n8.1,47.1,1\n8.2,47.2,2\n",),
    ("name,x,y,prize\nK,0,0,1\nK,3,4,2\n",),
]


def named(texts):
    return [Source(name, text.encode()) for name, text in zip("abc", texts, strict=False)]


def messages_of(reading):
    return [reading.error] if reading.error else list(reading.graph.notes)


def check_wording(reading):
    for message in messages_of(reading):
        questions = getattr(message, "questions", ())
        labels = [choice.label for question in questions for choice in question.choices]
        texts = [getattr(message, "plain", message), *(each.text for each in questions), *labels]
        assert not any(map(FLAG.search, texts))


def follow_each_choice(files, hints=NO_HINTS):
    """How many choices were taken. Each must end in a graph, at once or after more questions."""
    reading, taken = preview(files, hints), 0
    check_wording(reading)
    asked = [q for message in messages_of(reading) for q in getattr(message, "questions", ())]
    for question in asked[:1] if reading.error else asked:
        for choice in (each for each in question.choices if not each.needs):
            stated = {name: str(value) for name, value in choice.hints.items()}
            assert {n: str(value) for n, value in hints_of(flags_of(choice)).items()} == stated
            chosen = replace(hints, **choice.hints)
            assert chosen != hints
            after = preview(files, chosen)
            check_wording(after)
            assert after.graph or follow_each_choice(files, chosen), after.error
            taken += 1
    return taken


@pytest.mark.parametrize("texts", DOUBTFUL, ids=range(len(DOUBTFUL)))
def test_every_choice_leads_to_a_graph(texts):
    assert follow_each_choice(named(texts))


@needs_reference
def test_every_choice_on_the_reference_cases():
    cases = reference.DATA.parent / "cases"
    files = [*cases.glob("*.*"), *cases.glob("tables/**/*.*"), *cases.glob("formats/*.*")]
    assert sum(follow_each_choice([file]) for file in files if file.suffix not in (".py", ".md"))


def test_no_reader_has_a_flag_among_its_words():
    folder = Path(pcst.__file__).parent / "formats"
    for path in set(folder.rglob("*.py")) - set(folder.glob("images/*")):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and id(node) not in docstrings:
                assert not FLAG.search(str(node.value)), path


def test_all_open_questions_come_at_once():
    with pytest.raises(pcst.InputError) as refusal:
        read_files("from,to,street,toll,fee\nK,L,a,1,5\nL,M,b,2,6\n", "id,a,b\nK,1,2\nK,3,4\n")
    error = pickle.loads(pickle.dumps(refusal.value))
    firsts = [question.choices[0] for question in error.questions]
    assert [each.hints for each in firsts] == [
        {"prize": "a"},
        {"cost": "toll"},
        {"repeats": "best"},
    ]
    assert firsts[1].samples == ("1", "2")
    assert 'toll [e.g. 1, 2] (cost="toll")' in str(error)
    assert "toll [e.g. 1, 2] (--cost-column toll)" in in_flags(error)


def test_a_choice_that_cannot_work_is_not_offered():
    with pytest.raises(pcst.InputError) as refusal:
        read_files("from,to,toll,fee\nK,L,1,5\nL,M,2,6\nK,M,3,free\n", PRIZES)
    assert [each.label for each in refusal.value.questions[0].choices] == [
        "toll",
        "each edge costs 1",
    ]


def test_a_fault_that_no_answer_mends_comes_first():
    with pytest.raises(pcst.InputError, match="'Q' is not in the network") as refusal:
        read_files(TWO_COSTS, "id,prize\nQ,1\n")
    assert not refusal.value.questions


def test_the_preview_shows_what_was_understood_before_a_question():
    edges, nodes = preview(named([PRIZES, TWO_COSTS])).tables
    assert (edges.holds_edges, edges.roles) == (True, {"source": "from", "target": "to"})
    assert (nodes.rows[0], nodes.cells("prize")) == (("K", "9"), ["9", "8"])
    assert len(preview(named([PATH, PATH])).tables) == 2


@pytest.mark.parametrize(("typed", "status"), [("1\n", 0), ("\n", 2), ("", 2)])
def test_a_terminal_is_asked(typed, status, tmp_path, monkeypatch):
    (path := tmp_path / "edges.csv").write_text(TWO_COSTS, "utf-8")
    arguments = ["solve", str(path), "--prize-all", "100"]
    assert CliRunner().invoke(main, arguments, typed).exit_code == 2
    monkeypatch.setattr("pcst.cli.shared.file_flags.can_ask", lambda: True)
    result = CliRunner().invoke(main, arguments, typed)
    assert result.exit_code == status
    assert "--cost-column km" in result.stderr
    assert ("objective  11" in result.stdout) == (status == 0)
