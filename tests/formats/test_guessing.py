"""Tables as other tools write them are read right, or refused with remedies that work."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import pcst
from pcst.model.errors import InputWarning
from pcst.model.questions import in_flags
from tests.formats.files import (
    costs_of,
    doubts,
    hints_of,
    prizes_of,
    read_files,
    remedies,
    workbook,
)

PATH = "source,target,cost\nK,L,2\nL,M,3\n"
BARE = "K L\nL M\n"
PRIZES = "id,prize\nK,9\nM,8\n"
STRING = "#node1\tnode2\tnode1_string_id\tgene_fusion\tcombined_score\n"
STRING += "K\tL\t9606.a\t0\t0.75\nL\tM\t9606.b\t0\t0.5\n"


def test_stored_numbers_are_not_parsed_again():
    rows = [
        ("source", "target", "cost", "lanes"),
        ("K", "L", 1.375, "1,5"),
        ("L", "M", "2,5", "2,5"),
    ]
    for hints in ({}, {"decimal": ","}):
        assert read_files(workbook(a=rows), **hints).costs.tolist() == [1.375, 2.5]
    assert pcst.read(pd.DataFrame(rows[1:], columns=rows[0])).costs.tolist() == [1.375, 2.5]
    gml = 'graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 cost 1.375 lanes "1,5" ] ]'
    assert read_files(gml).costs.tolist() == [1.375]
    worded = [rows[0], ("K", "L", "1.375"), rows[2]]
    assert read_files(workbook(a=worded)).costs.tolist() == [1375, 2.5]


def test_a_comma_in_another_column_does_not_make_thousands_of_a_point():
    edges = "from\tto\tcost\tlines\nK\tL\t1.375\t4,7\n"
    with pytest.raises(pcst.InputError, match="decimals or thousands"):
        read_files(edges)
    assert read_files(edges, decimal=".").costs.tolist() == [1.375]


def test_spreadsheet_errors_are_neither_names_nor_costs():
    header = ("source", "target", "cost")
    for row, cell in ((("K", "#REF!", 1), "B3"), (("K", "M", "#N/A"), "C3")):
        with pytest.raises(pcst.InputError, match=f"cell {cell} holds the spreadsheet error"):
            read_files(workbook(a=[header, ("K", "L", 1), row]))
    with pytest.raises(pcst.InputError, match="line 4: a cell holds the spreadsheet error #N/A"):
        read_files(PATH + "#N/A,K,1\n")


@pytest.mark.parametrize(
    "nodes",
    [
        '"value"\n"K" 9\n"M" 8\n',
        '"x"\n"K"\t9\n"M"\t8\n',
        '"","x"\n"K",9\n"M",8\n',
        '"kind","prize"\n"K","a",9\n"M","b",8\n',
        "kind\tprize\nK\ta\t9\nM\tb\t8\n",
        '"gene" "prize"\n"4" "K" 9\n"17" "M" 8\n',
        ",0\nK,9\nM,8\n",
        ",prize\nK,9\nM,8\n",
        "gene,0\nK,9\nM,8\n",
        "0,1\nK,9\nM,8\n",
        ",0,1\n0,K,9\n1,M,8\n",
        "#protein\tabundance\nK\t9\nM\t8\n",
        "ensembl,prize,symbol\nENSG1,9,K\nENSG2,8,M\nENSG3,7,\n",
    ],
)
def test_headers_of_r_pandas_and_comments(nodes):
    assert prizes_of(read_files(PATH, nodes)) == {"K": 9, "M": 8}


@pytest.mark.parametrize(
    "edges",
    [
        ",0,1,2\n0,K,L,2\n1,L,M,3\n",
        "0,1,2\nK,L,2\nL,M,3\n",
        '"V1" "V2" "V3"\n"7" "K" "L" 2\n"9" "L" "M" 3\n',
        "node1,node2,a,b,cost\nK,L,p,q,2\nL,M,q,r,3\n",
        "road network\nK L 2\nL M 3\n",
        "# the roads of\nK L 2\nL M 3\n",
        "edge_id,one,other,km\n1,K,L,2\n2,L,M,3\n",
        "from,to,street,travel_time\nK,L,High St,2\nL,M,Mill Rd,3\n",
        "K L {'weight': 2, 'name': 'High St'}\nL M {'weight': np.float64(3.0)}\n",
        '[{"source": "K", "target": "L", "cost": 2}, {"source": "L", "target": "M", "cost": 3}]',
    ],
)
def test_edge_tables_of_many_tools(edges):
    assert costs_of(read_files(edges, PRIZES)) == {"KL": 2, "LM": 3}


@pytest.mark.parametrize("title", ["GeneID", "gene_symbol", '"x"', "ENTREZ", "0"])
def test_a_list_of_terminals_may_have_a_title(title):
    instance = read_files(PATH, f"{title}\nK\nM\n")
    assert [instance.labels[node] for node in instance.terminals] == ["K", "M"]


def test_one_column_keeps_its_name_and_a_title_stays_a_title():
    for nodes in (",mean\n1,9\n", '"mean"\n"1"\t9\n'):
        assert prizes_of(read_files("Network\n1 2\n1 3\n", nodes, prize="mean")) == {"1": 9}
    for names in ('"","x"\n"1","K"\n"2","M"\n', '"x"\n"1" "K"\n"2" "M"\n'):
        assert read_files(PATH, names).problem == "steiner"


def test_confidences_are_no_costs_until_asked():
    instance = read_files(STRING, PRIZES)
    assert costs_of(instance) == {"KL": 1, "LM": 1}
    assert instance.notes[-1].endswith("passed over: node1_string_id, gene_fusion, combined_score")
    (advice,) = instance.notes[0].questions[0].choices
    assert costs_of(read_files(STRING, PRIZES, **advice.hints)) == {"KL": 0.25, "LM": 0.5}
    assert "--cost-from complement" in doubts(read_files("K L 0.2\nL M 0.9\n", PRIZES))


@pytest.mark.parametrize(
    ("how", "scores", "costs"),
    [
        ("complement", (0.75, 0.5), [0.25, 0.5]),
        ("complement", (750, 1000), [0.25, 0]),
        ("inverse", (4, 0.5), [0.25, 2]),
        ("inverse", (4, 0), [0.25]),
        ("minus-log", (1, 0.5), [0, 0.693147]),
        ("minus-log", (500, 0), [0.693147]),
        ("unit", (7, 8), [1, 1]),
    ],
)
def test_costs_from_confidences(how, scores, costs):
    edges = "protein1 protein2 combined_score\nK L {}\nL M {}\n".format(*scores)
    assert read_files(edges, PRIZES, cost_from=how).costs.tolist() == approx(costs, abs=1e-6)


def test_a_scale_that_is_not_known_is_refused():
    with pytest.raises(pcst.InputError, match=r"line 3: .* from 0 to 1, .* not 80"):
        read_files("from,to,score\nK,L,20\nL,M,80\n", PRIZES, cost_from="complement")


@pytest.mark.parametrize("header", ["gene\tP.Value\n", "gene\tFDR\n", "gene\tresult\n", ""])
def test_p_values_are_no_prizes_until_asked(header):
    found = remedies(BARE, header + "K\t1e-6\nL\t0.5\nM\t1e-3\n", match="p-values")
    prized, scored, *_ = found.values()
    assert prized.prizes.tolist() == approx([6, 0.30103, 3])
    assert scored.problem == "mwcs"


@pytest.mark.parametrize("title", ["shop_value", "-log10(p-value)", "neg_log10_padj"])
def test_other_names_are_not_taken_for_p_values(title):
    assert prizes_of(read_files(PATH, f"gene,{title}\nK,9\nM,8\n")) == {"K": 9, "M": 8}


def test_scores_from_p_values_are_zero_at_the_threshold():
    results = '"","log2FoldChange","pvalue","padj"\n"K",-2,0,0\n"L",1,0.01,0.1\n"M",3,NA,NA\n'
    with pytest.raises(pcst.InputError, match=r"which column .*prize_from=.absolute"):
        read_files(PATH, results)
    with pytest.raises(pcst.InputError, match=r"which column .* padj .* pvalue"):
        read_files(PATH, results, p_threshold=0.01)
    assert read_files(PATH, results, prize_from="absolute").prizes.tolist() == [2, 1, 3]
    instance = read_files(PATH, results, prize="pvalue", p_threshold=0.01)
    assert (instance.problem, instance.prizes.tolist()) == ("mwcs", approx([14, 0, -2]))
    with pytest.raises(pcst.InputError, match="line 2: -2 is no p-value"):
        read_files(PATH, results, prize=2, prize_from="minus-log10")


@pytest.mark.parametrize("title", ["entrez", "NCBI gene", "taxon_id", "GeneID", "year"])
def test_ids_are_no_prizes(title):
    instance = read_files(PATH, f"name,{title}\nK,7157\nM,1017\n")
    assert instance.poses_no_question
    assert "has no prizes" in doubts(instance)


@pytest.mark.parametrize(
    ("edges", "nodes", "question"),
    [
        (PATH, "name,ref\nK,7157\nL,85123\nM,1017\n", "ids or prizes"),
        (PATH, "name,about,size\nK,a,3\nM,b,4\n", "the prizes.*size"),
        ("K L 1217000001\nL M 1217000012\nK M 1217000023\n", PRIZES, "costs.*column 3"),
        ("from,to,street,laenge\nK,L,a,2\nL,M,b,3\n", PRIZES, "costs.*laenge"),
        ("K L 1 5\nL M 2 6\n", PRIZES, "which column holds the costs.*column 3.*column 4"),
        ("from,to,minutes,km\nK,L,1,5\nL,M,2,6\n", PRIZES, "which column holds the costs"),
        ("from,to,score\nK,L,1\nL,M,0.5\n", "id,score\nK,2\nL,-1\n", "adds to those of the nodes"),
        ("from,to,weight\nK,L,-1\nL,M,2\n", "id,score\nK,2\nL,-1\n", "has negative values"),
        (PATH, "id,score\nK,2\nL,-1\n", "the edges have costs"),
    ],
)
def test_where_two_readings_remain_each_remedy_works(edges, nodes, question):
    found = remedies(edges, nodes, match=question)
    readings = {
        repr((each.costs, each.prizes, each.edge_prizes, each.problem)) for each in found.values()
    }
    assert len(readings) == len(found) > 0


@pytest.mark.parametrize("hints", [{}, {"target": 3}, {"source": 1}])
def test_triples_end_in_their_third_column(hints):
    assert costs_of(read_files("K binds L\nL binds M\n", PRIZES, **hints)) == {"KL": 1, "LM": 1}


def test_a_table_of_results_alone_is_no_graph():
    with pytest.raises(pcst.InputError, match="give an edge table too"):
        read_files('"","mean","change","se","p"\n"K",10.5,-0.25,0.5,0.5\n"L",3.5,1.5,0.25,0.1\n')


def test_a_first_row_of_counts():
    prizes = "id,prize\n1,9\n"
    assert costs_of(read_files("3 2\n1 2 7\n2 3 8\n", prizes)) == {"12": 7, "23": 8}
    for edges in ("5 4\n1 2\n2 3\n3 4\n1 5\n", "5 9\n1 2 1\n2 3 1\n3 4 1\n1 5 1\n"):
        found = remedies(edges, prizes, match="line 1: the first row may count")
        assert [each.edge_count for each in found.values()] == [4, 5]


def test_what_comes_out_is_doubted():
    assert "5 of 6 edges cost nothing" in doubts(
        read_files("from,to,cost\n" + "".join(f"K,{n},{n // 5}\n" for n in range(6)))
    )
    assert "L and l" in doubts(read_files(PATH + "l,K,1\n"))
    assert "but for their case, it has m" in doubts(read_files(PATH, "K 9\nm 1\n"))
    with pytest.raises(pcst.InputError, match="they differ in case"):
        read_files(PATH, "k 9\nm 1\n")
    with pytest.warns(InputWarning, match="differ only in case"):
        read_files(PATH + "l,K,1\n")


def test_a_name_without_edges_stays_if_it_may_be_the_answer():
    solution = pcst.solve(read_files(BARE, "K 2\nL -1\nM 2\nfar 5\nnear 4\n"), "branch-and-bound")
    assert (solution.nodes, solution.objective) == (["far"], 5)
    assert pcst.solve(read_files(PATH, PRIZES + "far,20\n"), "branch-and-bound").nodes == ["far"]
    assert "far" not in read_files(PATH, PRIZES + "far,9\n").labels
    assert read_files(PATH, PRIZES + "NA,20\nTotal,37\n").node_count == 3
    assert "far" not in read_files(PATH, PRIZES + "far,20\n", lone_nodes=False).labels
    assert read_files(PATH, PRIZES + "far,1\nnear,2\n", lone_nodes=True).prizes.sum() == 20
    assert "far" not in read_files(PATH, PRIZES + "far,20\n", terminals=["K"]).labels


@pytest.mark.parametrize(
    "graph", [PATH, BARE, "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 1\nEND\nEOF"]
)
def test_a_graph_without_prizes_is_read_and_can_be_given_a_question(graph):
    instance = read_files(graph)
    assert "--terminal" in in_flags(instance.notes[-1])
    first, *_, last = instance.labels
    posed = read_files(graph, **hints_of(f"--terminal {first} --terminal {last}"))
    assert (posed.problem, len(pcst.solve(posed).nodes)) == ("steiner", instance.node_count)
    assert set(read_files(graph, prize_all=4).prizes) == {4}
    with pytest.raises(pcst.InputError, match="the terminal 'Q' is not a node"):
        read_files(graph, terminals="Q")


@pytest.mark.parametrize(
    ("edges", "hints"),
    [
        ("K L 2 D\nL M 3 U\n", {}),
        ("Source,Target,Type,Weight\nK,L,Directed,2\nL,M,Undirected,3\n", {}),
        ("u,v,length,oneway\nL,K,2,-1\nL,M,3,no\n", {"direction": "oneway"}),
    ],
)
def test_a_column_marks_edges_and_arcs(edges, hints):
    assert costs_of(read_files(edges, PRIZES, **hints)) == {"KL": 2, "LM": 3, "ML": 3}
    assert not read_files(edges, PRIZES, directed=False, **hints).directed


def test_gephi_calls_every_edge_directed_by_habit():
    instance = read_files("Source,Target,Type,Id\nK,L,Directed,0\nL,M,Directed,1\n", PRIZES)
    assert not instance.directed
    assert "--directed" in doubts(instance)


@pytest.mark.parametrize("suffix", [".stp", ".csv", ".json", ".graphml"])
@pytest.mark.parametrize("header", ["from to score\n", ""])
def test_edge_scores_are_costs_and_prizes_and_are_written_again(header, suffix, tmp_path):
    instance = read_files(header + "K L -2\nL M 1.5\n", "id score\nK 4\nL -1\nM 1\n")
    everything = pcst.Solution(instance, "all", *map(np.arange, (3, 2)), None, "feasible", 0)
    pcst.write(everything, tmp_path / f"tree{suffix}")
    for each in (instance, pcst.read(tmp_path / f"tree{suffix}")):
        assert each.problem == "mwcs"
        assert (each.costs.tolist(), each.edge_prizes.tolist()) == ([2, 0], [0, 1.5])


def test_prizes_on_edges_keep_parallel_edges():
    edges = "from,to,cost,prize\nK,L,1,3\nL,K,1,2\nL,M,1,0\nM,L,4,\n"
    instance = read_files(edges, PRIZES)
    assert (instance.costs.tolist(), instance.edge_prizes.tolist()) == ([1, 1, 1], [3, 2, 0])


def test_dataframes_with_indexes_and_nullable_columns():
    edges = pd.DataFrame({"u": [1, 2], "v": [2, 30], "length": [0.1 + 0.2, None]})
    edges = edges.astype({"u": "Int64", "length": "Float64"})
    prizes = pd.Series({1: 9, 30: 8})
    for given in (
        (edges, prizes),
        (prizes.to_frame("prize").rename_axis("osmid"), edges.set_index(["u", "v"])),
        (edges.set_axis([5, 3]), prizes.to_frame("prize")),
        (edges.set_axis(range(3), axis=1), io.StringIO("1 9\n30 8\n")),
    ):
        instance = pcst.read(*given)
        assert (instance.labels, instance.prizes.tolist()) == ([1, 2, 30], [9, 0, 8])
        assert instance.costs.tolist() == [0.1 + 0.2, 1]
    named = pd.read_csv(io.StringIO(PATH)).astype({"target": "category"})
    assert pcst.read(named, pd.Series(["K", "M"])).problem == "steiner"
    square = pd.DataFrame([[0, 2], [2, 0]], index=["K", "L"], columns=["K", "L"])
    assert costs_of(pcst.read(square)) == {"KL": 2}
