"""What the kernel rejects, and where. Each of its checks is needed by one of these cases."""

from random import Random

import pytest
from kernel import fuzzing
from kernel.builds import FOOTER, HEADER, checks, rejection, row, syntax_trees, without_check

from pbproof.kernel.limits import MAX_DIGITS

ROWS = [row("1 x1 1 x2 >= 1"), row("1 ~x1 >= 1"), row("1 ~x2 >= 1")]
ENDING = f"rup >= 1;\n{FOOTER}"
OPEN = "pbc 1 x1 >= 1 : subproof\n"

# A step that stands from line 2 on, before a valid ending; the line and a part of the message.
STEPS = [
    ("f 4;", 2, "wrong count"),
    ("a >= 1;", 2, "no rule 'a'"),
    ("a >= 0 : 1;", 2, "no rule 'a'"),
    ("dom 1 x1 >= 1 : x1 -> 1;", 2, "no rule 'dom'"),
    ("solx x1;", 2, "no rule 'solx'"),
    (";", 2, "no rule ';'"),
    ("\x00;", 2, "no rule '\\x00'"),
    ("pol 1", 2, "does not end in `;`"),
    ("pol 1 % ;", 2, "does not end in `;`"),
    ("pol 1 subproof", 2, "ends too early"),
    ("@ pol 1;", 2, "'@' is no label"),
    ("@a del id 1;", 2, "no rule 'del'"),
    ("pol;", 2, "lacks an operand"),
    ("pol s;", 2, "lacks an operand"),
    ("pol 2 *;", 2, "lacks an operand"),
    ("pol 1 +;", 2, "two operands"),
    ("pol 1 2;", 2, "more than one"),
    ("pol 1 -1 *;", 2, "must not be negative"),
    ("pol 1 0 d;", 2, "must be positive"),
    ("pol 1 -2 d;", 2, "must be positive"),
    ("pol 1 x1 w;", 2, "expected a literal, found 'w'"),
    ("pol 1 2 -;", 2, "expected an integer, found '-'"),
    ("pol 1 2 c;", 2, "expected a literal, found 'c'"),
    ("pol 0;", 2, "'0' names no constraint"),
    ("pol -4;", 2, "'-4' names no constraint"),
    ("pol 4;", 2, "'4' is not live"),
    ("pol @none;", 2, "'@none' names no constraint"),
    (f"pol {2**64 + 1};", 2, "too long here"),
    ("del id 5;", 2, "'5' names no constraint"),
    ("del range 1 999999999999;", 2, "names no constraint"),
    ("del spec 1 x1 >= 1;", 2, "expected `id`, found 'spec'"),
    ("del 1;", 2, "expected `id`, found '1'"),
    ("del range 3 3 3;", 2, "expected `;`, found '3'"),
    ("del id 1;\npol 1;", 3, "'1' is not live"),
    ("rup 1 x3 >= 1 : 1 2;", 2, "no conflict"),
    ("rup 1 x1 <= 1;", 2, "expected an integer, found '<='"),
    ("rup 1_0 x1 >= 0;", 2, "expected an integer"),
    ("rup 1.0 x1 >= 0;", 2, "expected an integer"),
    ("rup \u0661 x1 >= 0;", 2, "expected an integer"),
    ("rup >= -;", 2, "expected an integer"),
    (f"rup >= -{'1' * 30}_0;", 2, "is no integer"),
    (f"rup >= -{'1' * 20}e9;", 2, "is no integer"),
    (f"rup >= -{'1' * (MAX_DIGITS + 1)};", 2, "too long"),
    ("rup 1 ~~x1 >= 0;", 2, "expected a literal"),
    ("rup 1 x >= 0;", 2, "expected a literal"),
    ("rup 1 x1 >= 0 0;", 2, "expected `;`, found '0'"),
    ("red 1 yy >= 1 yy -> 1;", 2, "expected `:`"),
    ("red 1 yy >= 1 :;", 2, "expected a literal, found ';'"),
    ("red 1 yy >= 1 : yy 1;", 2, "expected `->`"),
    ("red 1 yy >= 1 : ~yy -> 0;", 2, "not their negations"),
    ("red 1 yy >= 1 : yy -> 0 yy -> 1;", 2, "mapped twice"),
    ("red 1 ~yy >= 1 : yy -> x1;", 2, "0 or 1, not to 'x1'"),
    ("red 1 yy >= 1 : yy -> 0;", 2, "violate the claim"),
    ("red 1 x1 >= 1 : x1 -> 1;", 2, "violate another"),
    ("red 1 yy >= 1 : yy -> 1;\nred 1 ~yy >= 1 : yy -> 0;", 3, "violate another"),
    ("red 1 yy >= 1 : yy -> 1 : subproof\nqed;", 2, "expected a literal, found ':'"),
    ("ia 1 x1 >= 1 : 1;", 2, "does not imply"),
    ("ia 1 x1 1 x2 >= 1 1;", 2, "expected `:`"),
    ("pbc 1 x1 >= 1 subproof", 2, "expected `:`"),
    ("pbc 1 x1 >= 1 :;", 2, "expected `subproof`"),
    ("pbc 1 x1 >= 1 : subproof rup >= 1;\nqed : -1;", 2, "unexpected 'rup'"),
    (f"{OPEN}qed : -1;", 3, "names no contradiction"),
    (f"{OPEN}rup >= 1;\nqed -1;", 4, "expected `:`"),
    (f"{OPEN}red 1 yy >= 1 : yy -> 1;", 3, "no rule 'red' in a subproof"),
    (f"{OPEN}proofgoal 1 pol -1 1 +; qed;", 3, "no rule 'proofgoal' in a subproof"),
]
CASES = [(f"{HEADER}{step}\n{ENDING}", line, words) for step, line, words in STEPS] + [
    ("", 1, "not 3.0"),
    (HEADER.replace("3.0", "2.0") + ENDING, 1, "not 3.0"),
    (HEADER, 1, "ends too early"),
    (HEADER + FOOTER, 3, "no contradiction"),
    (HEADER + ENDING.replace("UNSAT", "UNSAT : 1"), 4, "no contradiction"),
    (HEADER + ENDING.replace("NONE", "DERIVABLE"), 3, "expected `NONE`"),
    (HEADER + ENDING.replace("conclusion ", ""), 4, "expected `conclusion`"),
    (HEADER + ENDING.replace("UNSAT", "SAT"), 4, "expected `UNSAT`"),
    (
        HEADER + ENDING.replace("end pseudo-Boolean proof;\n", ""),
        4,
        "expected `end`, found nothing",
    ),
    (HEADER + ENDING + "% a remark\npol 1;", 7, "goes on after its end"),
]
NAMELESS = [row("1 x5 >= 1")], HEADER + ENDING, 1, "no name"


def is_rejected(kernel, rows, text, line, words):
    found = rejection(kernel, rows, text)
    return found is not None and found[0] == line and words in found[1]


@pytest.mark.parametrize(("text", "line", "words"), CASES, ids=range(len(CASES)))
def test_rejection(kernel, text, line, words):
    assert is_rejected(kernel, ROWS, text, line, words), rejection(kernel, ROWS, text)


def test_a_variable_without_a_name(kernel):
    assert is_rejected(kernel, *NAMELESS)


@pytest.mark.parametrize(
    "steps",
    [
        "",
        "\t% a; comment \xff\n\nf +3; pol 1 ;pol\t-1 ; % more",
        f"rup -{'9' * MAX_DIGITS} x1 >= -{'9' * MAX_DIGITS};",
        f"pol 1 {'0' * 30}1 *;",
        "@a pol 1; @a pol 2; del id -2; ia 1 ~x1 >= 1 : @a;",
    ],
    ids=range(5),
)
def test_odd_spellings_that_are_understood(kernel, steps):
    assert rejection(kernel, ROWS, f"{HEADER}{steps}\n{ENDING}") is None


@pytest.mark.parametrize("index", range(len(checks(syntax_trees(), "rules"))))
def test_without_this_check_a_case_is_no_longer_rejected_so(index):
    weakened, place = without_check(index, "rules")

    def notices(case):
        try:
            return not is_rejected(weakened, *case)
        except (ArithmeticError, AttributeError, LookupError, ValueError):
            return True

    cases = [NAMELESS, *((ROWS, *case) for case in CASES if "999999999999" not in case[0])]
    assert any(map(notices, cases)), place


def test_mutated_proofs():
    outcomes = {fuzzing.run_once(Random(seed)) for seed in range(2000)}
    assert outcomes == {"accepted", "rejected"}
