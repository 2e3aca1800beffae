"""Why a step has failed. Nothing here bears on the verdict."""

from collections.abc import Sequence

from pbproof.proof import ast
from pbproof.proof.joining import word
from pbproof.tools.check.state import Failure, State
from pbproof.tools.check.wording import Wording, listed
from pbproof.tools.replay.assignment import Assignment
from pbproof.tools.replay.constraints import Inequality
from pbproof.tools.replay.goals import ProofGoal
from pbproof.tools.replay.live import Unavailable
from pbproof.tools.replay.propagator import Propagator


def unavailable(state: State, fault: Unavailable) -> Failure:
    database, reference = state.database, fault.reference
    try:
        number = database.number(reference)
    except Unavailable:
        if isinstance(reference, str):
            hint = "put the label before the rule that derives the constraint"
            message, repeat = f"no constraint is labelled {reference}", reference in database.labels
            return Failure("unknown-label", message, hint, repeat=repeat)
        hint = f"the last id so far is {database.next_id - 1}"
        return Failure("unknown-constraint", f"there is no constraint {word(reference)}", hint)
    name = Wording(state).name(number)
    if database.rows[number]:
        message = f"{name} is not in the core set, and this step may use no other"
        return Failure("not-in-core", message, f"move it there with `core id {number}`")
    message = f"{name} was deleted on line {database.lines[number]}"
    hint = "keep it until its last use; what a subproof derives ends with it"
    return Failure("deleted-constraint", message, hint, [number])


def bad_hints(state: State, row: Inequality, hints: Sequence[ast.Reference]) -> Failure:
    database, words, negation = state.database, Wording(state), row.negated()
    ids = list(dict.fromkeys(database.number(hint) for hint in hints if hint != ast.NEGATION))
    reached, useful = _propagated(negation, {number: database.row(number) for number in ids})
    message = f"the hints give no conflict: {words.stop(reached)}"
    hopeful = state.doubts.keys().isdisjoint(ids) and state.search.refutes([negation])
    used = _completed_hints(state, negation, ids) if hopeful else None
    if used is None:
        code, hint = "no-conflict", "no other hints would do: derive a missing constraint first"
    else:
        missing, useful = [number for number in used if number not in ids], set(used)
        code, hint = "missing-hint", f"give the hints {' '.join(map(words.reference, used))}"
        first = words.constraint(missing[0])
        others = f", and {listed([words.reference(n) for n in missing[1:]])}" * (len(missing) > 1)
        message += f"; missing is {first}{others}"
    if useless := [words.reference(number) for number in ids if number not in useful]:
        message += f"; of no use {'are' if useless[1:] else 'is'} {listed(useless)}"
    return Failure(code, message, hint, ids)


def _propagated(negation: Inequality, rows: dict[int, Inequality]) -> tuple[list[int], set[int]]:
    """The literals in the order in which they propagate, and the ids that force any."""
    assignment, useful, size = Assignment(), set(), -1
    while size < len(assignment.trail):
        size = len(assignment.trail)
        for number, row in ((0, negation), *rows.items()):
            before = len(assignment.trail)
            assignment.propagate(row)
            if len(assignment.trail) > before:
                useful.add(number)
    return assignment.trail, useful


def _completed_hints(state: State, negation: Inequality, ids: list[int]) -> list[int] | None:
    """Hints that give a conflict, with as many of `ids` and as few others as it is easy to find."""
    propagator, given = Propagator(), set(ids)
    for number, row in state.database.latest_first():
        slot = propagator.add(row, number)
        if number in given:
            propagator.prefer(slot)
        propagator.activate(slot)
    used = propagator.refute([negation])
    return used and list(dict.fromkeys(number for number in used if number > 0))


def _stop(state: State, extra: Sequence[Inequality]) -> str:
    """What follows from `extra` comes before what the database forces anyway."""
    anyway = state.search.consequences([])
    true = sorted(state.search.consequences(extra), key=lambda n: (n in anyway, abs(n)))
    return Wording(state).stop(true)


def no_conflict(state: State, row: Inequality) -> Failure:
    message = f"the negation of the constraint gives no conflict: {_stop(state, [row.negated()])}"
    hint = "derive a missing constraint first, or delete it later"
    return Failure("no-conflict", message, hint, None)


def _nearest(state: State, row: Inequality) -> int:
    """The id that has most variables in common with `row` for its size, or 0."""
    variables, terms = set(map(abs, row.literals)), row.terms().items()
    best, found = 0.0, 0
    for number, other in state.database.latest_first():
        shared = len(variables.intersection(map(abs, other.literals)))
        score: float = shared + len(terms & other.terms().items())
        if score and (score := score / (len(variables) + len(other.literals) - shared)) > best:
            best, found = score, number
    return found


def not_equal(state: State, row: Inequality, hinted: int) -> Failure:
    words = Wording(state)
    message = "" if hinted else f"no constraint is {words.row(row)}"
    if number := hinted or _nearest(state, row):
        found = state.database.row(number)
        differences = words.term_differences(found, row)
        if found.degree != row.degree:
            differences.append(f"has the degree {word(found.degree)} for {word(row.degree)}")
        named = words.constraint(number)
        message += f"{named}, is not the stated one" if hinted else f"; the nearest is {named}"
        message += f": it {listed(differences)}"
    return Failure("not-equal", message, cites=[hinted] if hinted else None)


def not_implied(state: State, row: Inequality, hinted: int) -> Failure:
    words = Wording(state)
    message = "" if hinted else f"no constraint implies {words.row(row)}"
    if number := hinted or _nearest(state, row):
        found, limits = state.database.row(number), row.terms()
        excess = {
            literal: weight - allowed
            for literal, weight in found.terms().items()
            if (allowed := limits.get(literal, 0)) < min(weight, row.degree)
        }
        named, stated = words.constraint(number), words.row(row)
        message += f"{named}, does not imply {stated}" if hinted else f"; the nearest is {named}"
        lowered = f"without its excess on {words.literals(excess)}, " if excess else ""
        left = word(found.degree - sum(excess.values()))
        message += f": {lowered}its degree is {left}, not {word(row.degree)}"
    hint = ""
    if hinted and (other := state.find(lambda each: each.implies(row))):
        hint = f"{words.name(other)} does imply it"
    elif state.search.refutes([row.negated()]):
        hint = "it does follow by `rup`"
    return Failure("not-implied", message, hint, [hinted] if hinted else None)


def no_objective(rule: str) -> Failure:
    name = rule if " " in rule else f"`{rule}`"
    return Failure("objective-rule", f"{name} needs an objective, and the formula has none")


def other_objective(state: State, found: Inequality, stated: Inequality) -> Failure:
    differences = Wording(state).term_differences(found, stated)
    if found.degree != stated.degree:
        differences.append(f"has the constant {word(-found.degree)} for {word(-stated.degree)}")
    return Failure("not-equal", f"the objective is not the stated one: it {listed(differences)}")


def no_contradiction(state: State, hinted: int, what: str) -> Failure:
    words, database = Wording(state), state.database
    message = f"{what} needs a contradiction"
    if number := hinted or state.find(bool):
        row = database.row(number)
        reach = word(sum(row.weights))
        message += f", but {'' if hinted else 'there is none; the last one, '}"
        message += f"{words.constraint(number)}, can hold: its left side reaches {reach}"
    hint = ""
    if hinted and (other := state.find(Inequality.is_contradiction)):
        hint = f"{words.name(other)} is one"
    elif state.search.refutes([]):
        hint = "one follows by `rup`"
    return Failure("no-contradiction", message, hint, [hinted] if hinted else None)


def unknown_goal(target: str, count: int) -> Failure:
    hint = f"the last goal of this step is #{count}"
    hint = hint if count else "derive the contradiction in the subproof itself"
    return Failure("unknown-goal", f"there is no goal {target}", hint)


def open_goal(
    state: State,
    target: ast.Reference,
    goal: ProofGoal,
    premises: Sequence[Inequality],
    hidden: bool,
) -> Failure:
    words, stop = Wording(state), _stop(state, [*premises, *goal.opening()])
    if hidden:
        message = f"the proof by contradiction reaches none: {stop}"
        return Failure("open-goal", message, "derive one in a subproof", None)
    claim = words.row(goal.conclusion) if goal.conclusion else ""
    if isinstance(target, int):
        what = f"the witness turns {words.constraint(target)}, into {claim}"
    elif not claim:
        what = "the witness must be strictly better in the order"
    else:
        what = f"the {goal.origin} asks for {claim}"
    hint = f"prove it in a `proofgoal {target}`, or change the step"
    return Failure("open-goal", f"goal {target} is open: {what}; {stop}", hint, None)


def wrong_set(state: State, number: int) -> Failure:
    what = Wording(state).constraint(number)
    if state.database.is_core(number):
        message = f"`deld` deletes {what}, which is in the core set"
        return Failure("wrong-set", message, "use `delc` or `del id`")
    message = f"`delc` deletes {what}, which is in the derived set"
    return Failure("wrong-set", message, "use `deld` or `del id`, or `core id` before")


def unchecked_deletion(state: State, number: int, row: Inequality, cause: Failure) -> Failure:
    words = Wording(state)
    message = f"the rest of the core set does not give back {words.name(number)}, {words.row(row)}"
    hint = "first move what implies it to the core set, or give a witness"
    return Failure("unchecked-deletion", f"{message}: {cause.message}", hint, None)


def _shortfall(state: State, row: Inequality, true: set[int]) -> tuple[bool, str]:
    """Whether `row` is falsified, and in what way it does not hold."""
    words = Wording(state)
    left_open = [n for n in row.literals if n not in true and -n not in true]
    if row.value({*true, *left_open}) >= row.degree:
        return False, f"it leaves {words.literals(map(abs, left_open))} open"
    false = words.literals(-literal for literal in row.literals if -literal in true)
    return True, f"it has {false}" if false else "nothing can"


def violated(state: State, number: int, given: set[int], true: set[int]) -> Failure:
    row = state.database.row(number)
    falsified, how = _shortfall(state, row, true)
    message = f"the solution {'violates' if falsified else 'does not satisfy'} "
    message += f"{Wording(state).constraint(number)}: {how}"
    if falsified and (forced := [-n for n in row.literals if -n in true and -n not in given]):
        message += f", of which propagation set {Wording(state).literals(forced)}"
    repeat = 0 < state.first_unproven <= number
    return Failure("bad-solution" if falsified else "partial-solution", message, repeat=repeat)


def violated_input(state: State, number: int, true: set[int]) -> Failure:
    row, words = state.inputs[number - 1], Wording(state)
    falsified, how = _shortfall(state, row, true)
    message = f"the solution does not satisfy {words.name(number)}, {words.row(row)}: {how}"
    hint = "" if falsified else "nothing propagates in a conclusion: list all values"
    return Failure("bad-solution" if falsified else "partial-solution", message, hint)
