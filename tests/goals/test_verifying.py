"""A weaker certificate passes for no more than is true, and never for the whole front."""

import json
from fractions import Fraction
from itertools import permutations
from random import Random

import pytest
from goal_support import best_of, codes, small_case, true_gap
from solver_support import costs
from support import EXAMPLES, known_front, run_cli

import pbproof
from pbproof.proof.listing import stated_goal
from pbproof.readers.goal_options import keywords_for

INSTANCE = EXAMPLES / "upgrade.opb"
FRONT = known_front(INSTANCE)
GOALS = {
    "gap": {"gap": 0.25},
    "lexicographic": {"optimum": "lexicographic", "order": [2, 1]},
    "leximax": {"optimum": "leximax"},
    "subset": {"subset": True},
}


@pytest.fixture(scope="module")
def proofs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("goals")
    paths = {name: folder / f"{name}.pbp" for name in (*GOALS, "front")}
    pbproof.certify(INSTANCE, FRONT[2:4], subset=True, proof=paths["subset"])
    for name in "gap", "lexicographic", "leximax", "front":
        pbproof.solve(INSTANCE, proof=paths[name], **GOALS.get(name, {}))
    return paths


def with_title(proof, title, target):
    header, _, *rest = proof.read_text().splitlines(keepends=True)
    target.write_text("".join([header, f"% pbproof plain 1 {title}\n", *rest]))
    return target


def is_true(instance, front, goal, points):
    if goal is None:
        return points == front
    if goal.name == "gap":
        return true_gap(instance, points, front) <= goal.gap
    if goal.name == "subset":
        return set(points) <= set(front)
    return points == [best_of(instance, front, goal.name, goal.order)]


@pytest.mark.parametrize("seed", range(24))
def test_an_edited_certificate_verifies_only_what_is_true(seed, tmp_path):
    instance, front, _ = small_case(seed)
    random, proof, edited = Random(seed), tmp_path / "p.pbp", tmp_path / "edited.pbp"
    goal = random.choice([{"gap": 0.3}, {"gap": 1}, GOALS["leximax"], {"optimum": "lexicographic"}])
    pbproof.solve(instance, proof=proof, plain=True, **goal)
    orders = [",".join(each) for each in permutations("1234"[: len(instance.objectives)])][:6]
    titles = ["front", "subset", "gap 0", "gap 0.02", "gap 0.2", "gap 0.5"]
    titles += [f"{name} {order}" for name in ("lexicographic", "leximax") for order in orders]
    for title in titles:
        lines = with_title(proof, title, edited).read_text().splitlines(keepends=True)
        if random.random() < 0.3:
            del lines[
                random.choice([n for n, line in enumerate(lines) if line[0] == "%"][1:] or [-1])
            ]
            edited.write_text("".join(lines))
        stated = stated_goal(f"pbproof plain 1 {title}")
        if verdict := pbproof.verify(instance, edited, **keywords_for(stated)):
            assert is_true(instance, front, stated, costs(verdict.front)), title


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("gap", "gap 0.05"),
        ("gap", "subset"),
        ("gap", "leximax 1,2"),
        ("lexicographic", "lexicographic 1,2"),
        ("lexicographic", "leximax 2,1"),
        ("leximax", "lexicographic 1,2"),
        ("leximax", "gap 0.25"),
        ("subset", "gap 0.01"),
    ],
)
def test_a_claim_of_more_is_rejected(proofs, name, title, tmp_path):
    edited = with_title(proofs[name], title, tmp_path / "p.pbp")
    option = keywords_for(stated_goal(f"pbproof plain 1 {title}"))
    assert codes(pbproof.verify(INSTANCE, edited, **option)) == ["unproven-goal"]


@pytest.mark.parametrize("name", GOALS)
@pytest.mark.parametrize("title", ["front", "all-solutions", "lexicographic 2", "leximax 0,1"])
def test_no_title_makes_it_the_whole_front(proofs, name, title, tmp_path):
    edited = with_title(proofs[name], title, tmp_path / "p.pbp")
    assert not pbproof.verify(INSTANCE, edited)
    assert not pbproof.report(INSTANCE, edited, tmp_path / "page.html", **GOALS[name])


@pytest.mark.parametrize(
    ("line", "text"),
    [(2, "pbproof plain 1 gap -1"), (2, "pbproof plain 1 gap 1/0"), (4, "cut 1"), (4, "cut -1 2")],
)
def test_a_malformed_listing_is_rejected_at_its_line(proofs, line, text, tmp_path):
    lines = proofs["leximax"].read_text().splitlines()
    lines[line - 1] = f"% {text}"
    (tmp_path / "p.pbp").write_text("\n".join(lines))
    found = pbproof.verify(INSTANCE, tmp_path / "p.pbp", **GOALS["leximax"]).diagnostics[0]
    assert (found.code, found.line) == ("bad-listing", line)


@pytest.mark.parametrize("name", GOALS)
def test_each_certificate_needs_its_own_option(proofs, name):
    others = [{}, {"gap": 0.2}, {"optimum": "lexicographic"}]
    for option in others + [GOALS[other] for other in GOALS if other != name]:
        verdict = pbproof.verify(INSTANCE, proofs[name], **option)
        assert (verdict.verified, verdict.front, codes(verdict)) == (False, (), ["weaker-claim"])
    assert pbproof.verify(INSTANCE, proofs[name], **GOALS[name])


def test_a_smaller_gap_and_the_whole_front_are_accepted(proofs):
    assert pbproof.verify(INSTANCE, proofs["gap"], gap="30%").goal.gap == Fraction(1, 4)
    for name in "gap", "subset":
        verdict = pbproof.verify(INSTANCE, proofs["front"], **GOALS[name])
        assert (costs(verdict.front), verdict.goal) == (FRONT, None)
    verdict = pbproof.verify(INSTANCE, proofs["front"], **GOALS["lexicographic"])
    assert costs(verdict.front) == FRONT[-1:]


@pytest.mark.parametrize("name", GOALS)
def test_veripb_alone_cannot_verify_it(proofs, name, tmp_path):
    """In format 2.0 it goes the way of other solvers' proofs, which knows no goal."""
    formula, old = proofs[name].with_suffix(".formula.opb"), tmp_path / "old.pbp"
    assert pbproof.verify(INSTANCE, proofs[name], formula=formula, **GOALS[name])
    pbproof.convert(proofs[name], old, formula=formula, to="2.0")
    for option in {}, GOALS[name]:
        assert codes(pbproof.verify(INSTANCE, old, **option)) == ["weaker-claim"]


@pytest.mark.parametrize("name", GOALS)
def test_trimming_keeps_the_goal(proofs, name, tmp_path):
    pbproof.trim(proofs[name].with_suffix(".formula.opb"), proofs[name], tmp_path / "p.pbp")
    assert pbproof.verify(INSTANCE, tmp_path / "p.pbp", **GOALS[name])
    assert codes(pbproof.verify(INSTANCE, tmp_path / "p.pbp")) == ["weaker-claim"]


@pytest.mark.parametrize("name", ["gap", "front"])
def test_claimed_points_must_be_attained_and_cover(proofs, name):
    listed = costs(pbproof.verify(INSTANCE, proofs[name], gap=0.25).front)
    assert pbproof.verify(INSTANCE, proofs[name], gap=0.25, front=listed)
    for wrong in listed[:-1], [*listed, (0, 0)], []:
        verdict = pbproof.verify(INSTANCE, proofs[name], gap=0.25, front=wrong)
        assert codes(verdict) == ["front-mismatch"]


def test_commands_word_the_goal(tmp_path):
    proof, points = tmp_path / "p.pbp", tmp_path / "points.json"
    done = run_cli("solve", INSTANCE, "--gap", "25%", "--proof", proof, "--verify", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["status"], answer["gap"]) == (0, "approximate", 0.25)
    done = run_cli("verify", INSTANCE, proof, "--json")
    assert (done.returncode, json.loads(done.stdout)["verified"]) == (1, False)
    assert "--gap 25% accepts it" in done.stderr

    points.write_text(json.dumps(answer))
    done = run_cli("certify", INSTANCE, points, "--gap", "auto", "--json")
    assert done.returncode == 0 and 0 < json.loads(done.stdout)["gap"] <= 0.25
    evaluation = ["--format", "maxsat", "--maxsat-exit-codes"]
    done = run_cli("solve", INSTANCE, "--optimum", "leximax", *evaluation)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (10, "s SATISFIABLE")
    done = run_cli("solve", INSTANCE, "--time-limit", "0")
    assert done.returncode == 3 and "--gap auto" in done.stdout


@pytest.mark.parametrize("name", GOALS)
def test_the_report_says_what_is_proven_and_exits_as_verify(proofs, name, tmp_path):
    page = tmp_path / "page.html"
    assert codes(pbproof.report(INSTANCE, proofs[name], page)) == ["weaker-claim"]
    text = page.read_text()
    assert "This is not the whole front" in text and "Pareto front" not in text
    assert pbproof.report(INSTANCE, proofs[name], page, **GOALS[name])
