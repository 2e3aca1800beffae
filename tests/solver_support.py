"""Random instances for the solvers' tests, and what every result must satisfy."""

import time
from dataclasses import replace
from random import Random

from hypothesis import strategies as st
from support import brute_force_front

import pbproof
from pbproof.readers import parse_instance
from pbproof.solvers.parallel import dispatch, pool, scheduling
from pbproof.solvers.portfolio import slicing

WEIGHTS = st.one_of(
    st.integers(0, 3),
    st.integers(-9, 30),
    st.integers(10**9 - 50, 10**9 + 50),
    st.sampled_from([2**53 + 1, 2**53 + 2, 2**64 + 1, -(2**70), 10**30]),
)


@st.composite
def instances(draw, objectives=None, most=8):
    """MCNF or MO-OPB: weights that are zero, negative or huge, shared variables, equalities."""
    count = draw(st.integers(1, most))
    goals = objectives or draw(st.integers(1, 4))
    rng = draw(st.randoms(use_true_random=False))
    palette = draw(st.sampled_from([st.integers(1, 2), st.integers(-3, 20), WEIGHTS]))

    def literals(least, largest):
        chosen = rng.choices(range(1, count + 1), k=rng.randint(least, largest))
        return [rng.choice([v, v, -v]) for v in chosen]

    def spelled(weights, members):
        pairs = zip(weights, members, strict=True)
        return " ".join(f"{w:+} {'~' * (lit < 0)}x{abs(lit)}" for w, lit in pairs)

    lines = []
    if draw(st.booleans()):
        lines += [
            f"h {' '.join(map(str, literals(1, 4)))} 0" for _ in range(rng.randint(0, 2 * count))
        ]
        for k in range(1, goals + 1):
            for _ in range(rng.randint(1, count + 1)):
                clause = [-literal for literal in literals(1, rng.choice([1, 1, 1, 3]))]
                lines.append(f"o{k} {draw(palette)} {' '.join(map(str, clause))} 0")
    else:
        for _ in range(goals):
            members = literals(1, 2 * count)
            weights = [draw(palette) for _ in members]
            lines.append(f"{rng.choice(['min', 'max'])}: {spelled(weights, members)} ;")
        for _ in range(rng.randint(0, 4)):
            members = literals(1, count + 1)
            weights = [draw(palette) for _ in members]
            bound = sum(weight for weight in weights if rng.random() < 0.5)
            lines.append(
                f"{spelled(weights, members)} {rng.choice(['>=', '>=', '<=', '='])} {bound} ;"
            )
    return parse_instance("\n".join(lines) + "\n")


def structured_text(seed, count=11, objectives=2, scale=1):
    """Covering, packing and knapsack rows whose objectives conflict, so that the front is large."""
    rng = Random(seed)
    names = [f"x{v}" for v in range(1, count + 1)]

    def weighted():
        return " ".join(
            f"+{rng.randint(1, 40) * scale + rng.randint(0, 3)} {name}" for name in names
        )

    def some(size):
        return " ".join(f"+1 {name}" for name in rng.sample(names, size))

    kind = seed % 3
    lines = [f"{'max' if kind else 'min'}: {weighted()} ;" for _ in range(objectives)]
    if kind == 0:
        lines += [f"{some(rng.randint(2, 4))} >= 1 ;" for _ in range(count)]
    elif kind == 1:
        lines += [f"{some(rng.randint(2, 3))} <= 1 ;" for _ in range(count + 3)]
    else:
        lines += [f"{weighted()} <= {9 * count * scale} ;", f"{some(4)} = 2 ;"]
    return "\n".join(lines) + "\n"


def structured(seed, **shape):
    return parse_instance(structured_text(seed, **shape))


def costs(points):
    return [point.costs for point in points]


def solve_and_verify(instance, folder, expected=None, **options):
    """The front is `expected`, or that of brute force, and both checkers accept the certificate."""
    expected = brute_force_front(instance) if expected is None else expected
    result = pbproof.solve(instance, proof=folder / "front.pbp", **options)
    assert costs(result.front) == expected
    assert result.status == ("complete" if expected else "infeasible")
    assert all(point.proven for point in result.front)
    verdict = pbproof.verify(instance, folder / "front.pbp", veripb=True)
    assert verdict.verified, [str(found) for found in verdict.diagnostics]
    assert (verdict.diagnostics, verdict.checkers) == ((), ("kernel", "veripb"))
    assert verdict.front == result.front
    return result


def shortest_slices(patch):
    """All engines get like shares from the start, and change over at every chance."""
    patch.setattr(slicing, "_SLICE", 0.0)
    patch.setattr(slicing, "_HEAD_START", 0.0)
    even = [replace(kind, odds=lambda _: 1.0, setup=0.0) for kind in slicing.ENGINES]
    patch.setattr(slicing, "ENGINES", even)


def shortest_tasks(patch):
    """Each task ends at its first chance."""
    patch.setattr(pool, "_TASK_SECONDS", 0.0)
    patch.setattr(pool, "_STARVED_TASK_SECONDS", 0.0)
    patch.setattr(dispatch, "_FEWEST_BOXES", 1)


def hold_for_workers(patch):
    """Without this, a small instance would be solved before a local worker has started."""
    patch.setattr(scheduling, "_ALONE_SECONDS", 0.0)
    have_workers = scheduling.Scheduler._have_workers

    def once_started(scheduler, job):
        while not have_workers(scheduler, job):
            time.sleep(0.01)
        return True

    patch.setattr(scheduling.Scheduler, "_have_workers", once_started)
