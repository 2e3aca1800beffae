"""An `Instance` means what its text says, judged without any of our own arithmetic."""

from itertools import product
from operator import eq, ge, le

from hypothesis import given
from hypothesis import strategies as st

from pbproof.readers import parse_instance

VARIABLES = (2, 3, 5, 10**20)
LITERALS = st.sampled_from([sign * variable for variable in VARIABLES for sign in (1, -1)])
WEIGHTS = st.one_of(st.integers(-3, 3), st.sampled_from([2**70, -(2**70)]))
CLAUSES = st.lists(LITERALS, max_size=4)
SUMS = st.lists(st.tuples(WEIGHTS, LITERALS), max_size=4)
RELATIONS = {">=": ge, "<=": le, "=": eq}


def assignments(instance):
    """Each assignment as the literals that hold in the text, and as the instance's variables."""
    for signs in product((1, -1), repeat=len(VARIABLES)):
        holding = {sign * variable for sign, variable in zip(signs, VARIABLES, strict=True)}
        yield holding, {v for v, name in enumerate(instance.names, 1) if int(name[1:]) in holding}


@given(
    st.lists(CLAUSES, max_size=3),
    st.lists(st.tuples(st.integers(1, 3), WEIGHTS, CLAUSES), min_size=1, max_size=4),
)
def test_mcnf(hard, soft):
    lines = [["h", *clause, 0] for clause in hard] + [[f"o{o}", w, *c, 0] for o, w, c in soft]
    instance = parse_instance("\n".join(" ".join(map(str, line)) for line in lines))
    relaxation = range(len(instance.names) + 1, instance.variable_count + 1)
    for holding, true in assignments(instance):
        costs = tuple(
            sum(w for o, w, clause in soft if o == number and holding.isdisjoint(clause))
            for number in range(1, max(o for o, _, _ in soft) + 1)
        )
        exact = instance.complete(true)
        assert instance.is_solution(exact) == all(holding.intersection(c) for c in hard)
        assert instance.costs(instance.weights(exact)) == costs
        for variable in relaxation:  # no other value of it may do better
            if instance.is_solution(other := exact ^ {variable}):
                assert all(map(ge, instance.costs(instance.weights(other)), costs))


@given(
    st.lists(st.tuples(st.sampled_from(["min:", "max:"]), SUMS), min_size=1, max_size=3),
    st.lists(st.tuples(SUMS, st.sampled_from(list(RELATIONS)), WEIGHTS), max_size=3),
    st.sampled_from([" ", "\n"]),
)
def test_opb(objectives, constraints, gap):
    def spell(terms):
        return "".join(f"{w:+} {'~' * (lit < 0)}x{abs(lit)}{gap}" for w, lit in terms)

    text = "".join(f"{sense} {spell(terms)};\n" for sense, terms in objectives)
    text += "".join(f"{spell(terms)}{sign} {bound};\n" for terms, sign, bound in constraints)
    instance = parse_instance(text)
    for holding, true in assignments(instance):
        left = [sum(w for w, lit in terms if lit in holding) for terms, _, _ in constraints]
        costs = tuple(sum(w for w, lit in terms if lit in holding) for _, terms in objectives)
        pairs = zip(left, constraints, strict=True)
        assert instance.is_solution(true) == all(RELATIONS[s](x, b) for x, (_, s, b) in pairs)
        assert instance.costs(instance.weights(true)) == costs
