"""WBO, PySAT's cardinality lines, instances without an objective, and solvers' logs."""

from itertools import compress, product
from operator import eq, ge, le
from random import Random

import pytest
from pysat.formula import CNFPlus, WCNFPlus
from support import DATA, brute_force_front, brute_force_solutions, known_front

import pbproof
from pbproof import PbproofError
from pbproof.readers import parse_instance

pytestmark = pytest.mark.filterwarnings("error::pbproof.PbproofWarning")

VERDICTS = DATA / "faults" / "verdicts"
FILES = sorted(path for path in (DATA / "faults" / "refused").iterdir() if path.suffix != ".front")
RELATIONS = {">=": ge, "<=": le, "=": eq}


def holds(literal, values):
    return values[abs(literal) - 1] == (literal > 0)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_file_gives_its_front_verified(path, tmp_path):
    pbproof.solve(path, proof=tmp_path / "p")
    verdict = pbproof.verify(path, tmp_path / "p")
    assert verdict and [point.costs for point in verdict.front] == known_front(path)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("p cnf 3 2\n1 -2 0 2\n3 0\n%\n0\n", "h 1 -2 0\nh 2 3 0"),
        ("h 1 -2 <= 1 c a remark\no1 2 1 0", "min: 2 ~x1 ;\n1 x1 1 ~x2 <= 1 ;"),
        ("h w 2*1 -3*2 >= -1", "2 x1 -3 x2 >= -1 ;"),
        ("ROWS\n G c\nCOLUMNS\n x c 1\nBOUNDS\n BV B x\nENDATA", "1 x >= 0 ;"),
        ("min: 1 a ;\n1/3 a 1/3 b >= 2/3 ;", "min: 1 a ;\n1 a 1 b >= 2 ;"),
        ("soft:9;\n[ 2 ]+1 a\n >= 1;\n1 a 1 b = 1;", "soft: 9 ;\n[2] 1 a >= 1 ;\n1 a 1 b = 1 ;"),
    ],
)
def test_spelling(text, same):
    assert parse_instance(text) == parse_instance(same)


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        (";\n", "empty-file", 1),
        ("\\ only\n", "empty-file", 1),
        ("c + d >= 1 ;\n", "empty-file", 1),
        ("ROWS\nENDATA\n", "empty-file", 1),
        ("p cnf 2 2\n1 2 0\n", "cut-short", 2),
        ("p wcnf+ 2 1 9\n3 1 2 <= 1\n", "unsupported", 2),
        ("h 1 0\n3 1 2 <= 1\n", "unsupported", 2),
        ("h 1 0\nh 1 2 0 <= 1\n", "syntax", 2),
        ("h 1 0\nh 1\n2 <= 1\n", "syntax", 3),
        ("h 1 0\nh 1 2 = 1\n", "syntax", 2),
        ("h 1 0\nh w 1 2 <= 1\n", "syntax", 2),
        ("[2] 1 a >= 1 ;\n", "syntax", 1),
        ("soft: ;\n[-2] 1 a >= 1 ;\n", "syntax", 2),
        ("soft: ;\n[1.5] 1 a >= 1 ;\n", "not-integer", 2),
        ("soft: ;\n[1] 0.5 a >= 1 ;\n", "not-integer", 2),
        ("soft: 5\n[2] 1 a >= 1 ;\n", "syntax", 1),
        ("min: 1 a ;\nsoft: ;\n", "unsupported", 2),
        ("soft: ;\nsoft: 3 ;\n", "unsupported", 2),
    ],
)
def test_refusal(text, code, line):
    with pytest.raises(PbproofError) as caught:
        parse_instance(text)
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == (code, line)


def random_wbo(random):
    """A file over x1 to x4, and the cost of each of its solutions."""
    top, rows = random.choice(["", random.randint(0, 9)]), []
    for weight in [None, *random.choices([0, 1, 2, 3, 5], k=4)]:
        terms = [(random.randint(-3, 3), v * random.choice([1, -1])) for v in range(1, 5)]
        rows.append((weight, terms, random.choice(list(RELATIONS)), random.randint(-2, 3)))
    text, costs = f"soft: {top} ;\n", {}
    for weight, terms, relation, bound in rows:
        left = " ".join(f"{c:+} {'~' * (v < 0)}x{abs(v)}" for c, v in terms)
        text += f"{f'[{weight}] ' * (weight is not None)}{left} {relation} {bound} ;\n"
    for values in product((False, True), repeat=4):
        broken = [
            weight
            for weight, terms, relation, bound in rows
            if not RELATIONS[relation](sum(c for c, v in terms if holds(v, values)), bound)
        ]
        if None not in broken and (top == "" or sum(broken) < top):
            costs[tuple(f"x{v}" for v in range(1, 5) if values[v - 1])] = sum(broken)
    return text, costs


def test_wbo_against_enumeration():
    for text, costs in map(random_wbo, map(Random, range(40))):
        instance = parse_instance(text)
        best = sorted(names for names, cost in costs.items() if cost == min(costs.values()))
        listed = pbproof.solve(instance, all_solutions=True).front
        assert sorted(tuple(point.solution) for point in listed) == best, text
        assert all(point.costs == (min(costs.values()),) for point in listed), text


def test_wbo_charges_only_for_violations_even_short_of_the_optimum():
    instance = parse_instance("soft: ;\n[3] 1 a 1 b = 1 ;\n[5] 2 a -1 b >= 1 ;\n")
    everything = range(1, instance.variable_count + 1)
    assignments = (
        set(compress(everything, bits)) for bits in product((0, 1), repeat=len(everything))
    )
    points = [instance.point(true) for true in assignments if instance.is_solution(true)]
    found = sorted((tuple(point.solution), *point.costs) for point in points)
    assert found == [((), 8), (("a",), 0), (("a", "b"), 3), (("b",), 5)]


@pytest.mark.parametrize("form", ["mse22", "legacy", "cnf"])
def test_cardinality_lines_as_pysat_writes_them(form, tmp_path):
    for random in map(Random, range(20)):
        formula = CNFPlus() if form == "cnf" else WCNFPlus()
        literals = [v * random.choice([1, -1]) for v in range(1, 5)]
        weights = [random.randint(1, 4) for _ in literals]
        formula.append([literals[:3], 1], is_atmost=True)
        formula.append([literals, 5, weights], is_atmost=True)
        formula.append(literals[1:])
        soft = [] if form == "cnf" else list(zip(weights, literals, strict=True))
        for weight, literal in soft:
            formula.append([literal], weight=weight)
        formula.to_file(tmp_path / "f", **({} if form == "cnf" else {"format": form}))
        costs = {}
        for values in product((False, True), repeat=4):
            true = [holds(literal, values) for literal in literals]
            load = sum(w for w, t in zip(weights, true, strict=True) if t)
            if sum(true[:3]) <= 1 and load <= 5 and any(true[1:]):
                names = tuple(f"x{v}" for v in range(1, 5) if values[v - 1])
                costs[names] = sum(w for w, literal in soft if not holds(literal, values))
        least = min(costs.values())
        expected = {(least,): {names for names, cost in costs.items() if cost == least}}
        assert brute_force_solutions(pbproof.read_instance(tmp_path / "f")) == expected


def test_negative_weight_is_refused_in_the_formula_of_a_proof():
    formula, proof = VERDICTS / "negative-weight.wcnf", VERDICTS / "negative-weight.pbp"
    assert brute_force_front(pbproof.read_instance(formula)) == [(0,)]
    for judge in (
        lambda: pbproof.check(formula, proof),
        lambda: pbproof.verify(formula, proof, formula=formula),
    ):
        with pytest.raises(PbproofError, match="negative weight '-5'") as caught:
            judge()
        assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == ("bad-formula", 2)


@pytest.mark.parametrize(
    ("instance", "front"),
    [
        ("solver-log.opb", "solver-log.out"),
        ("solver-log.opb", "solver-log-no-o.out"),
        ("numbered-columns.opb", "numbered-columns.csv"),
    ],
)
def test_claim_is_verified(instance, front, tmp_path):
    assert pbproof.certify(VERDICTS / instance, VERDICTS / front, proof=tmp_path / "p")
    assert pbproof.verify(VERDICTS / instance, tmp_path / "p", front=VERDICTS / front)


@pytest.mark.parametrize(
    ("log", "faults"),
    [
        ("o 6\nv 111\nc nodes 12\no 3\nv 110\n", []),
        ("o 6\no 4\ns OPTIMUM FOUND\n", ["dominated-point"]),
        ("o 3\no 2\ns OPTIMUM FOUND\n", ["unattained-point", "missing-point"]),
        ("o 3\no 6\no 3\n", ["dominated-point"]),
        ("o 6\nv 100\no 3\nv 110\n", ["wrong-solution", "dominated-point"]),
        ("o 6\no 3\ns OPTIMUM FOUND\nv x1 x2 x3\n", ["wrong-solution"]),
        ("s OPTIMUM FOUND\nv x1 -x2 x3\n", ["dominated-point"]),
        ("s OPTIMUM FOUND\nv -x1 -x2 x3\n", ["wrong-solution"]),
    ],
)
def test_log_with_a_false_claim_is_rejected(log, faults, tmp_path):
    (tmp_path / "log").write_text(log)
    found = pbproof.certify(VERDICTS / "solver-log.opb", tmp_path / "log")
    assert [fault.code for fault in found.faults] == faults


def test_log_improves_in_the_sense_and_the_units_of_its_model(tmp_path):
    instance = parse_instance("Max\n 0.5 x\nst\n x <= 3\nGenerals\n x\nEnd\n")
    for log, right in ("o 1\no 1.5", True), ("o 1.5\no 1", False), ("s UNKNOWN\nv x=3", True):
        (tmp_path / "log").write_text(log)
        assert bool(pbproof.certify(instance, tmp_path / "log")) == right


@pytest.mark.parametrize("log", ["s OPTIMUM FOUND\n", "s UNSATISFIABLE\no 3\n"])
def test_log_that_contradicts_itself_is_refused(log, tmp_path):
    (tmp_path / "log").write_text(log)
    with pytest.raises(PbproofError) as caught:
        pbproof.certify(VERDICTS / "solver-log.opb", tmp_path / "log")
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == ("ambiguous", 1)


def test_numbered_header_may_end_in_a_separator(tmp_path):
    text = (VERDICTS / "numbered-columns.csv").read_text().replace("\n", ",\n")
    (tmp_path / "front.csv").write_text(text)
    assert pbproof.certify(VERDICTS / "numbered-columns.opb", tmp_path / "front.csv")
