"""What the kernel rejects in a mixed proof, and where. Each check is needed by one of the cases."""

import pytest
from kernel import builds
from kernel.builds import checks, syntax_trees, without_check
from kernel.mixed_proofs import rejection, row, takes

from pbproof.budget import Budget, Stopped
from pbproof.kernel.limits import MAX_BITS, MAX_BOUND
from pbproof.model.mixed import MixedRow
from pbproof.proof.stream import MIXED_HEADER

ROWS = [
    row("1 b1 1 b2 >= 1"),
    row("2 r1 >= 1"),
    row("b1 -> -1 r1 -2 n1 >= 0"),
    row("b2 -> 2 n1 > 0"),
    row("b1 -> 1 r1 >= 3"),
    row("b1 -> 1 b2 >= 1"),
    row("1 b2 > 0"),
]
OPEN = "pbc 1 b1 >= 1 : subproof\n"
NEW = "define aa : 1 n1 >= 1;\n"
LONG = "9" * 4000

# Steps that stand from line 2 on; the line and a part of the message.
STEPS = [
    ("pol 2;", 2, "'2' is a mixed row"),
    ("pol 6;", 2, "'6' is a mixed row"),
    ("pol 7;", 2, "'7' is a mixed row"),
    ("sum 1 1;\nrup >= 0 : -1;", 3, "'-1' is a mixed row"),
    ("@a round 1 1;\nia >= 0 : @a;", 3, "'@a' is a mixed row"),
    ("rup 1 b2 >= 1;", 2, "no conflict"),
    ("pol n1;", 2, "'n1' is no 0-1 literal"),
    ("rup 1 ~r1 >= 0;", 2, "'~r1' is no 0-1 literal"),
    ("red 1 aa >= 1 : aa -> 1 n2 -> 0;", 2, "'n2' is no 0-1 literal"),
    ("pbc 1 r2 >= 0 : subproof", 2, "'r2' is no 0-1 literal"),
    ("ia 1 r2 >= 0 : 1;", 2, "'r2' is no 0-1 literal"),
    ("red 1 b1 >= 1 : b1 -> 1;", 2, "may violate a mixed row"),
    (f"{NEW}red 1 aa >= 1 : aa -> 1;", 3, "may violate a mixed row"),
    (f"{NEW}del id -1;\nred 1 aa >= 1 : aa -> 1;", 4, "may violate a mixed row"),
    ("define aa : 1 bb >= 1;\nred 1 bb >= 1 : bb -> 1;", 3, "may violate a mixed row"),
    *(
        (f"{OPEN}{step};", 3, f"no rule '{step.split()[0]}' in a subproof")
        for step in (
            "define aa : >= 0",
            "sum 1 1",
            "round 1 1",
            "bound 1 2",
            "relax 1 1",
            "project",
        )
    ),
    ("@a bound 1 2;", 2, "no rule 'bound'"),
    ("@a @b sum 1 1;", 2, "expected `define`, found 'sum'"),
    ("@a @b aa : >= 0;", 2, "expected `define`, found 'aa'"),
    ("define ~aa : >= 0;", 2, "not its negation"),
    ("define pin : >= 0;", 2, "not fresh"),
    ("define n2 : >= 0;", 2, "'n2' is no 0-1 literal"),
    (NEW * 2, 3, "not fresh"),
    (f"{NEW}del id -1 -1;\n{NEW}", 4, "not fresh"),
    (f"pol aa;\n{NEW}", 3, "not fresh"),
    (f"sum 1 ~aa;\n{NEW}", 3, "not fresh"),
    (f"{NEW}sum 1 -1; del id -2 -3;\n{NEW}", 4, "not fresh"),
    ("define aa 1 n1 >= 0;", 2, "expected `:`"),
    ("define aa : 1 aa >= 1;", 2, "in its definition"),
    ("define aa : 1 ~aa >= 1;", 2, "in its definition"),
    ("define aa : 1 ~n1 >= 1;", 2, "'~n1' is no 0-1 literal"),
    ("define aa : 1 n1 <= 1;", 2, "expected an integer, found '<='"),
    ("sum 0 4;", 2, "must be positive"),
    ("sum -1 2;", 2, "must be positive"),
    ("sum 1 n1;", 2, "'n1' is no 0-1 literal"),
    ("sum 1;", 2, "expected a literal, found ';'"),
    ("sum 1 2 : 2;", 2, "expected `;`, found ':'"),
    ("del id 2;\nsum 1 2;", 3, "'2' is not live"),
    ("@a sum 1 2; del range -1 9;\nsum 1 @a;", 3, "'@a' names no constraint"),
    ("bound 1 2;\nsum 1 8;", 3, "'8' is not live"),
    ("round 0 4;", 2, "must be positive"),
    ("round -2 4;", 2, "must be positive"),
    ("round 2 2;", 2, "a real variable"),
    ("round 1 3 2;", 2, "a real variable"),
    ("round 3 4;", 2, "no multiple"),
    ("round 2 4 1;", 2, "no multiple"),
    ("bound 1 5;", 2, "a guarded row"),
    ("relax 2 -1;", 2, "must not be negative"),
    ("relax 3 1000;", 2, "lacks the bound"),
    ("relax 5 2;", 2, "too small"),
    ("project 1 2;", 2, "lacks the bound"),
    ("project 1 3 : 5;", 2, "lacks the bound"),
    ("project 1 1 : 3;", 2, "the hint '3' is no bound"),
    ("project 1 1 : 6;", 2, "the hint '6' is no bound"),
    ("sum;\nproject 1 1 : -1;", 3, "the hint '-1' is no bound"),
]
CASES = [(ROWS, *case) for case in STEPS] + [
    ([row("n1 -> >= 1")], "", 1, "a guard is no 0-1 literal"),
    ([MixedRow((), 1, (8,))], "", 1, "no name"),
    ([row("> 0")], "", 4, "no contradiction"),
]


def is_rejected(kernel, rows, steps, line, words):
    found = rejection(kernel, rows, steps)
    return found is not None and found[:2] == ("checker-rejected", line) and words in found[2]


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_rejection(mixed_kernel, case):
    assert is_rejected(mixed_kernel, *case), rejection(mixed_kernel, *case[:2])


@pytest.mark.parametrize("index", range(len(checks(syntax_trees(), "mixed"))))
def test_without_this_check_a_case_is_no_longer_rejected_so(index):
    weakened, place = without_check(index, "mixed")

    def notices(case):
        try:
            return not is_rejected(weakened, *case)
        except (ArithmeticError, LookupError):
            return True

    assert any(map(notices, CASES)), place


@pytest.mark.parametrize(
    "steps",
    [
        f"{NEW}del range -2 10;\n{NEW}",
        f"{NEW}project 1 3 : -2 5; del range 8 11;\nred 1 aa >= 1 : aa -> 1;",
        "red 1 aa >= 1 : aa -> 1; define bb : 1 aa -2 ~b1 1 r1 > -1;",
        "@a define aa : 1 n1 >= 1; project 1 3 : @a; ia 1 ~b1 1 ~aa >= 1 : -1;",
        "del id 2; relax 5 3;",
    ],
)
def test_what_is_allowed(mixed_kernel, steps):
    assert takes(mixed_kernel, ROWS, steps)


@pytest.mark.parametrize(("need", "refuted"), [(">= 5", False), ("> 5", True), ("> 4", False)])
def test_bounds_with_different_denominators(mixed_kernel, need, refuted):
    rows = [row(f"12 r1 12 r2 {need}"), row("-4 r1 >= -1"), row("-6 r2 >= -1")]
    assert (rejection(mixed_kernel, rows, "project 1 1;") is None) == refuted


def test_each_kernel_takes_only_its_own_format(kernel, mixed_kernel):
    assert rejection(mixed_kernel, [row(">= 1")], "") is None
    found = rejection(mixed_kernel, [row(">= 1")], "", builds.HEADER.strip())
    assert found == ("checker-rejected", 1, "the format is not 1")
    false = [builds.row(">= 1")]
    found = builds.rejection(kernel, false, f"{MIXED_HEADER}\n{builds.FOOTER}")
    assert found == (1, "the format is not 3.0")
    for rule in "define", "sum", "round", "bound", "relax", "project":
        found = builds.rejection(kernel, false, f"{builds.HEADER}{rule} 1 1;\n{builds.FOOTER}")
        assert found == (2, f"the kernel knows no rule '{rule}'")


def test_a_useless_bound_is_kept_only_from_a_row_of_one_term(mixed_kernel):
    for size, terms, kept in (
        (MAX_BOUND - 1, "-1 r1 1 b1", True),
        (2 * MAX_BOUND, "-1 r1 1 b1", False),
        (2 * MAX_BOUND, "-1 r1", True),
    ):
        rows = [row(f"{terms} >= {1 - size}"), row("1 r1 >= 0")]
        assert takes(mixed_kernel, rows, "bound 1 1; project 1 2;") == kept


@pytest.mark.parametrize(
    "step",
    [
        f"sum {LONG} -1;",
        f"project {LONG} -1;",
    ],
    ids=["sum", "project"],
)
def test_a_number_may_grow_only_up_to_the_limit(mixed_kernel, step):
    times = MAX_BITS // int(LONG).bit_length()
    assert takes(mixed_kernel, ROWS[:1], f"{step}\n" * (times - 1))
    code, line, _ = rejection(mixed_kernel, ROWS[:1], f"{step}\n" * (times + 1))
    assert code == "too-large" and line in (times + 1, times + 2)


def test_the_denominator_of_a_projection_is_limited(mixed_kernel):
    def projected(bits):
        bounds = [MixedRow(((-(2**bits) - v, v),), -1) for v in (5, 6)]
        return rejection(mixed_kernel, [row("1 r1 1 r2 >= 1"), *bounds], "project 1 1;")

    assert projected(MAX_BITS // 2 - 8) is None
    assert projected(MAX_BITS // 2 + 8)[:2] == ("too-large", 2)


def test_long_rows_count_while_they_are_held(mixed_kernel, monkeypatch):
    monkeypatch.setattr(mixed_kernel, "MAX_LONG_BITS", 100 * MAX_BITS)
    rows = [MixedRow(tuple((2 ** (MAX_BITS - 9), v) for v in range(1, 7)), 0)]
    copies = 11
    assert rejection(mixed_kernel, rows, f"sum{' 1 1' * copies};")[:2] == ("too-large", 2)
    assert rejection(mixed_kernel, rows, "sum 1 1;" * copies)[:2] == ("too-large", 2)
    assert takes(mixed_kernel, rows, "sum 1 1; del id -1;" * copies)


@pytest.mark.parametrize("rule", ["sum", "project 1 1 :"])
def test_a_budget_holds_within_one_line(mixed_kernel, rule):
    rows = [MixedRow(((3 ** (MAX_BITS // 4), 5),), 5 ** (MAX_BITS // 8))]
    with Budget(0.05).applied(), pytest.raises(Stopped):
        rejection(mixed_kernel, rows, f"{rule}{' 1 1' * 4000};" * 1000)
