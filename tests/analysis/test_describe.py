"""`stats`, `graph` and `explain` on the paper's example and on small proofs."""

import json
import re

import networkx as nx
import pytest
from support import CERTIFICATES, run_cli, shared, shared_manifest, veripb_verdict

import pbproof
from pbproof.tools.stats import Share

FORMULA, PROOF = CERTIFICATES / "example.opb", CERTIFICATES / "example.pbp"
LINES = PROOF.read_text().splitlines(keepends=True)


def test_stats_add_up_to_the_file():
    result = pbproof.stats(PROOF, FORMULA)
    for shares in (result.by_rule.values(), result.by_role.values()):
        assert sum(share.bytes for share in shares) == PROOF.stat().st_size == result.total.bytes
        assert sum(share.steps for share in shares) == result.total.steps
    for rule in ("pol", "rup", "solx", "del"):
        lines = [line for line in LINES if line.startswith(rule)]
        assert result.by_rule[rule] == Share(len(lines), sum(map(len, lines)))
    steps = {role: share.steps for role, share in result.by_role.items()}
    assert steps == {
        "order": 2,
        "definitions": 40,
        "PD cuts": 9,
        "encoding": 25,
        "lemmas": 13,
        "other": 12,
    }
    assert (result.pd_cuts, result.solutions, result.non_dominated) == (3, 3, 3)
    assert result.front == ((4, 8), (5, 6), (6, 3))
    assert (result.usage.inputs, result.usage.inputs_used) == (4, 4)


def test_pd_cuts_are_told_by_structure_not_by_names_or_comments(tmp_path):
    text = "".join(line for line in LINES if line[0] != "%").replace("pareto", "any")
    (tmp_path / "renamed.pbp").write_text(re.sub(r"w(\d)_", r"q\1", text))
    assert pbproof.stats(tmp_path / "renamed.pbp").pd_cuts == 3
    (tmp_path / "other.pbp").write_text(text.replace("solx ~x1 ~x2 x3", "solx x1 ~x2 x3"))
    assert pbproof.stats(tmp_path / "other.pbp").pd_cuts == 2


@pytest.mark.parametrize("row", shared_manifest("proofs"), ids=lambda row: row.get("proof"))
def test_other_proofs_have_no_pd_cuts_and_a_graph_without_gaps(row, tmp_path):
    folder = shared("proofs")
    formula, proof = folder / row["formula"], folder / row["proof"]
    if row["instance"] == "-":  # the trimming of Scuttle's proofs holds their counts
        assert pbproof.stats(proof).pd_cuts == int(row["pd_cuts"])
    if proof.stat().st_size < 5000:
        graph = pbproof.dependency_graph(formula, proof)
        for number in range(1, max(node for node in graph if isinstance(node, int)) + 1):
            found = pbproof.explain(formula, proof, number, tmp_path / "part.pbp")
            assert not any("established" in note for note in found.notes)
            assert veripb_verdict(formula, tmp_path / "part.pbp") == "s VERIFIED NO CONCLUSION"
            if number > 40:
                break


def test_the_stats_command():
    document = json.loads(run_cli("stats", "-", "--json", stdin=PROOF.read_bytes()).stdout)
    assert (document["pd_cuts"], document["usage"]) == (3, None)
    assert sum(part["share_of_bytes"] for part in document["by_role"].values()) == pytest.approx(1)
    text = run_cli("stats", PROOF, "--formula", FORMULA).stdout
    assert re.search(r"^pol +25 +24\.8% +595 +12\.4%$", text, re.MULTILINE)
    assert "input constraints used: 4 of 4 (100.0%)" in text


def test_the_graph_has_the_hints_as_edges_and_gives_the_depth():
    graph = pbproof.dependency_graph(FORMULA, PROOF)
    line = LINES.index("rup 1 ~x1 >= 1 : ~ 102 83;\n") + 1
    expected = {"rule": "rup", "line": line, "size": 26, "role": "lemmas", "used": True}
    assert graph.nodes[103] == expected
    assert set(graph.predecessors(103)) == {102, 83}
    assert set(graph.predecessors(16)) == {5, 7, "load_order-2"}
    assert [graph.nodes[node]["role"] for node in (1, 5, 16, 17, 18, 49)] == [
        *("input", "definitions", "PD cuts", "PD cuts", "PD cuts", "encoding")
    ]
    usage = pbproof.stats(PROOF, FORMULA).usage
    derived = [n for n in nx.ancestors(graph, "conclusion") if graph.nodes[n]["rule"] != "input"]
    assert usage.used.steps == len(derived)
    assert usage.depth == len(nx.dag_longest_path(graph.subgraph(derived)))


def test_graphml_and_dot_hold_the_same_graph(tmp_path):
    graph = nx.relabel_nodes(pbproof.dependency_graph(FORMULA, PROOF), str)
    for name in ("g.graphml", "g.dot"):
        assert run_cli("graph", FORMULA, PROOF, "-o", tmp_path / name).returncode == 0
    read = nx.read_graphml(tmp_path / "g.graphml")
    assert (dict(read.nodes), set(read.edges)) == (dict(graph.nodes), set(graph.edges))
    edges = re.findall(r'"(\S+)" -> "(\S+)";', (tmp_path / "g.dot").read_text())
    assert set(edges) == set(graph.edges)
    done = run_cli("graph", FORMULA, PROOF, "-o", tmp_path / "g.png")
    assert (done.returncode, "error[usage]" in done.stderr) == (2, True)


def test_explain_shows_the_constraint_and_its_inputs(tmp_path):
    found = pbproof.explain(FORMULA, PROOF, 101, tmp_path / "part.pbp")
    assert found.constraint == "1 x3 1 w1_5 >= 1"
    assert [premise.id for premise in found.premises] == [3, 4, 55, 58, 62, 71]
    assert [premise.id for premise in found.inputs] == [3, 4]
    graph = pbproof.dependency_graph(FORMULA, PROOF)
    assert found.steps == len(nx.ancestors(graph, 101)) + 1 - len(found.inputs)
    assert veripb_verdict(FORMULA, tmp_path / "part.pbp") == "s VERIFIED NO CONCLUSION"
    assert pbproof.stats(tmp_path / "part.pbp").by_rule["pol"].steps == 4
    assert pbproof.explain(FORMULA, PROOF, 49).constraint in ("1 s6 1 ~x2 >= 1", "1 ~x2 1 s6 >= 1")


def test_explain_reads_a_proof_that_breaks_off_and_names_a_doubtful_step(tmp_path):
    text = "pseudo-Boolean proof version 3.0\nf 4;\nrup 1 x1 >= 1;\npol 5 1 +;\nrup 1 x"
    (tmp_path / "p.pbp").write_text(text)
    done = run_cli("explain", FORMULA, tmp_path / "p.pbp", 6)
    assert done.returncode == 0
    assert "5 (rup, line 3): 1 x1 >= 1  [does not follow]" in done.stdout
    assert "p.pbp:3:1: error[no-conflict]" in done.stderr


@pytest.mark.parametrize("number", [0, 113, 10**30])
def test_explain_refuses_an_unknown_id(number):
    with pytest.raises(pbproof.PbproofError, match="from 1 to 112") as caught:
        pbproof.explain(FORMULA, PROOF, number)
    assert caught.value.diagnostic.code == "unknown-constraint"


def test_explain_finds_the_step_on_a_line():
    for number, line in enumerate(LINES, 1):
        stated = re.match(r" *(?:rup|red|ia) (.*?>= [0-9]+)", line)
        if stated and 25 < number < 60:
            found = pbproof.explain_line(FORMULA, PROOF, number)
            assert set(found.constraint.split()) == set(stated[1].split())
            assert found == pbproof.explain(FORMULA, PROOF, found.id) and found.follows
    for number in (0, 1, 10**30):
        with pytest.raises(pbproof.PbproofError) as caught:
            pbproof.explain_line(FORMULA, PROOF, number)
        assert caught.value.diagnostic.code == "unknown-constraint"


@pytest.mark.parametrize(
    ("step", "code", "shown"),
    [
        ("rup 1 x1 1 x2 1 x3 >= 1 : 2;", "missing-hint", "which does not follow"),
        ("ia 1 x1 >= 1 : 1;", "not-implied", "which does not follow"),
        ("e 1 x1 >= 1 : 5;", "not-equal", "constraint 5:"),
    ],
)
def test_explain_marks_a_step_that_does_not_follow(tmp_path, step, code, shown):
    text = f"pseudo-Boolean proof version 3.0\nf 4;\npol 1 2 +;\n{step}\nnonsense"
    done = run_cli("explain", FORMULA, "-", "--line", 4, stdin=text)
    assert done.returncode == 0 and shown in done.stdout
    assert re.findall(r":(\d+):1: error\[(.*?)\]", done.stderr) == [("4", code)]


def test_the_part_around_a_constraint_and_the_summary(tmp_path):
    whole = nx.relabel_nodes(pbproof.dependency_graph(FORMULA, PROOF), str)
    pbproof.draw_graph(FORMULA, PROOF, out := tmp_path / "g.graphml", around=103, nodes=12)
    part = nx.read_graphml(out)
    assert len(part) == 12 and set(part.edges) == set(whole.subgraph(part).edges)
    assert set(part) - {"103"} == nx.ancestors(part, "103") | nx.descendants(part, "103")
    assert {*whole.predecessors("103"), *whole.successors("103")} <= set(part)
    assert run_cli("graph", FORMULA, PROOF, "--summary", "-o", out).returncode == 0
    summary = nx.read_graphml(out)
    assert sum(dict(summary.nodes(data="steps")).values()) == len(whole)
    assert summary.size("uses") == whole.size() and summary.nodes["PD cuts"]["steps"] == 9
    done = run_cli("graph", FORMULA, PROOF, "--around", 113, "-o", "-")
    assert (done.returncode, done.stdout) == (2, "") and "[unknown-constraint]" in done.stderr


def test_an_explanation_is_true_only_if_all_behind_it_follows(tmp_path):
    steps = "f 4;\npol 1 2 +;\nia 1 x1 >= 1 : 1;\npol 6 5 +;\n"
    (proof := tmp_path / "p.pbp").write_text(f"pseudo-Boolean proof version 3.0\n{steps}")
    sound, wrong, resting = (pbproof.explain(FORMULA, proof, number) for number in (5, 6, 7))
    assert sound and not wrong and not resting and resting.follows
    assert list(map(bool, resting.premises)) == [True, False]
    assert not pbproof.check(FORMULA, proof)
