"""Proof goals: the blocks that prove them, and the ways in which they prove themselves."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from pbproof.budget import poll
from pbproof.proof import ast
from pbproof.tools.check import causes
from pbproof.tools.check.state import Failure, State, require
from pbproof.tools.replay.constraints import Inequality, Substitution, fixing
from pbproof.tools.replay.goals import Goals, ProofGoal, database_goal
from pbproof.tools.replay.live import Unavailable


@dataclass(slots=True)
class Obligation:
    """From the database and the `premises`: the `goals`, and what the witness does to the database.

    `core_goals` limits the latter to the core set. A `proofgoal` may not open a `hidden` goal.
    """

    premises: Sequence[Inequality]
    goals: Goals
    witness: Substitution = field(default_factory=dict)
    core_goals: bool = False
    hidden: bool = False
    proven: set[ast.Reference] = field(default_factory=set)


def discharge(state: State, obligation: Obligation, subproof: ast.Subproof | None) -> None:
    """Raises `Failure` unless all goals hold. Only a subproof gives its premises ids."""
    first = state.database.next_id
    _require_free_auxiliaries(state, obligation, subproof.steps if subproof else ())
    if subproof is None:
        _prove_the_rest(state, obligation, first)
        return
    with _block(state, obligation.premises):
        _follow(state, obligation, subproof.steps, None)
        if subproof.hint is None:
            _prove_the_rest(state, obligation, first)
        else:
            require_contradiction(state, subproof.hint, "the subproof")


@contextmanager
def core_only(state: State) -> Iterator[None]:
    state.database.core_only = True
    try:
        yield
    finally:
        state.database.core_only = False


def require_contradiction(state: State, hint: ast.Reference | None, what: str) -> None:
    database = state.database
    number = state.find(Inequality.is_contradiction) if hint is None else database.number(hint)
    if not (number and database.row(number).is_contradiction()):
        raise causes.no_contradiction(state, number, what)


def _require_free_auxiliaries(
    state: State, obligation: Obligation, steps: Sequence[ast.Step]
) -> None:
    """Where a step relies on the order, only the order may speak of its auxiliary variables."""
    order, database, goals = state.order, state.database, obligation.goals.values()
    if not (order and order.auxiliary):
        return
    scoped = any(isinstance(step, ast.Scope) for step in steps)
    if not (scoped or any(goal.origin == "order" and not goal.granted for goal in goals)):
        return
    rows = [*obligation.premises, *(goal.conclusion for goal in goals if goal.origin != "order")]
    rows += map(database.in_sight, database.candidates(order.auxiliary, database.next_id))
    used = {*obligation.witness, *obligation.witness.values(), *order.literals}
    used.update(*(row.literals for row in rows if row))
    for variable in order.auxiliary:
        if variable in used or -variable in used:
            name = state.literals.names[variable]
            message = f"`{name}` is an auxiliary variable of the order, but is used outside it"
            raise Failure("bad-order", message, "give the other variable a name of its own")


@contextmanager
def _block(state: State, premises: Iterable[Inequality]) -> Iterator[None]:
    """The premises, and all that is derived beside them, end with the block."""
    database = state.database
    first = database.next_id
    for row in premises:
        database.add(row)
    state.depth += 1
    try:
        yield
    finally:
        state.depth -= 1
        database.remove_from(first)


def _follow(
    state: State, obligation: Obligation, steps: Sequence[ast.Step], side: str | None
) -> None:
    for step in steps:
        if isinstance(step, ast.Goal):
            _prove_by_hand(state, obligation, step, side)
        elif isinstance(step, ast.Scope):
            premises: Sequence[Inequality] = ()
            if order := state.order:
                reverse = step.side == "geq"
                premises = order.compare(order.specification, obligation.witness, reverse=reverse)
            state.database.line = step.line
            with _block(state, premises):
                _follow(state, obligation, step.steps, step.side)
        else:
            state.follow(state, step)


def _prove_by_hand(state: State, obligation: Obligation, step: ast.Goal, side: str | None) -> None:
    database, target = state.database, step.target
    try:
        if isinstance(target, str) and target[0] == "#":
            if obligation.hidden or target not in obligation.goals:
                raise causes.unknown_goal(target, 0 if obligation.hidden else len(obligation.goals))
            require(target not in obligation.proven, "unknown-goal", f"{target} is already proven")
            goal = obligation.goals[target]
        else:
            target = database.number(target)
            goal = ProofGoal(database.row(target).substituted(obligation.witness))
        message = f"goal {step.target} cannot be proven in `scope {side}`"
        fits = side in (None, goal.side) or isinstance(target, int)
        require(fits, "wrong-scope", message, f"use `scope {goal.side}`")
        database.line = step.line
        with _block(state, goal.opening()):
            for inner in step.steps:
                state.follow(state, inner)
            require_contradiction(state, step.hint, f"goal {step.target}")
    except (Failure, Unavailable) as fault:
        failure = fault if isinstance(fault, Failure) else causes.unavailable(state, fault)
        failure.at = step
        raise failure from None
    obligation.proven.add(target)


def _prove_the_rest(state: State, obligation: Obligation, first: int) -> None:
    database, witness = state.database, obligation.witness
    goals = dict(obligation.goals)
    if witness:
        for number in database.affected_by(witness, first, obligation.core_goals):
            goals[number] = database_goal(database.row(number), witness)
    for target, goal in goals.items():
        poll()
        if target not in obligation.proven and not _follows(state, goal, obligation.premises):
            raise causes.open_goal(state, target, goal, obligation.premises, obligation.hidden)


def _follows(state: State, goal: ProofGoal, premises: Sequence[Inequality]) -> bool:
    """The format's automatic proofs, the cheapest first."""
    if goal.is_trivial() or goal.follows_from(premises, state.database.assignment):
        return True
    claim = goal.conclusion
    if claim and any(state.database.row(n).equals(claim) for n in state.search.copies(claim)):
        return True
    if state.search.refutes([*premises, *goal.opening()]):
        return True
    return claim is not None and _is_implied_after_propagation(state, claim, premises)


def _is_implied_after_propagation(
    state: State, claim: Inequality, premises: Sequence[Inequality]
) -> bool:
    def implies(row: Inequality, true: set[int]) -> bool:
        fixed = fixing(true)
        return row.implies(claim) or row.substituted(fixed).implies(claim.substituted(fixed))

    search, database = state.search, state.database
    guessed = search.consequences(premises)
    ids = database.candidates(claim.literals, database.next_id)
    for row in (*premises, *filter(None, map(database.in_sight, ids))):
        literals = [*row.literals, *claim.literals]
        if implies(row, guessed & {*literals, *(-literal for literal in literals)}):
            reasons, assignment = search.reasons(premises, literals), database.assignment
            return assignment.conflicts(reasons) or implies(row, set(assignment.trail))
    return False
