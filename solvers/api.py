"""`solve` and `iter_front`."""

import time
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextvars import copy_context
from dataclasses import dataclass, field, replace
from numbers import Integral
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any, Literal

from pbproof import display
from pbproof.budget import Budget, Stopped
from pbproof.diagnostics import Diagnostic, PbproofError, usage
from pbproof.files import StrPath
from pbproof.kernel.goals import check_goal
from pbproof.model.extended_formula import Listing
from pbproof.model.front import Point, Value
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance
from pbproof.outputs import check_outputs
from pbproof.readers import Source, to_instance
from pbproof.readers.goal_options import AbsGap, Gap, Order, at_most_one, to_goal
from pbproof.solvers import goals
from pbproof.solvers.engines.job import Method
from pbproof.solvers.run import Run, formula_for, formula_path
from pbproof.solvers.search.archive import Archive, Solution
from pbproof.solvers.search.unbounded import Unbounded

_PROGRESS_SECONDS = 0.1

Status = Literal["complete", "partial", "infeasible", "approximate", "optimum", "unbounded"]


@dataclass(frozen=True)
class Result:
    """The sorted front. That of a `partial` result may lack points, and hold unproven ones.

    An `approximate` result has points that cover every solution within its `gap`, and an `optimum`
    has one point. `goal` is what the certificate of either claims. An `unbounded` result has one
    solution, and a `ray`: adding that to the solution, however often, gives solutions that are ever
    better in the objectives whose numbers, from 1, are in `unbounded`.
    """

    status: Status
    front: tuple[Point, ...]
    stats: dict[str, Any]
    objectives: tuple[display.Heading, ...] = ()
    variables: tuple[str, ...] = field(default=(), repr=False)
    goal: Goal | None = None
    ray: Mapping[str, Value] | None = field(default=None, hash=False)
    unbounded: tuple[int, ...] = ()
    is_mixed: bool = field(default=False, repr=False)

    @property
    def gap(self) -> Value | None:
        """The relative one: 0 for the whole front or an `abs_gap` alone; None if none is proven."""
        if self.status == "approximate" and self.goal:
            return self.goal.gap
        return 0 if self.status in ("complete", "infeasible") else None

    @property
    def abs_gap(self) -> tuple[Value, ...]:
        """One for each objective, or none if the result rests on no absolute gap."""
        return self.goal.abs_gap if self.goal else ()

    def to_pandas(self) -> Any:
        """A `DataFrame` with a row for each point: its costs, then the value of each variable."""
        return display.to_pandas(self.front, self.objectives, self.variables)

    def _repr_html_(self) -> str:
        caption: str = self.status
        if self.goal:
            caption = display.claim(self.goal, len(self.front), self.objectives)
        elif self.ray:
            caption += f": {display.unbounded_claim(self.ray, self.unbounded, self.objectives)}"
        return display.to_html(self.front, self.objectives, caption, is_mixed=self.is_mixed)


def solve(
    instance: Source,
    *,
    algorithm: str = "auto",
    core_boosting: bool = True,
    proof: StrPath | None = None,
    formula: StrPath | None = None,
    trim: bool = True,
    plain: bool = False,
    all_solutions: bool = False,
    gap: Gap | None = None,
    abs_gap: AbsGap | None = None,
    points: int | None = None,
    optimum: str | None = None,
    order: Order | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: object = None,
    checkpoint: StrPath | None = None,
    on_point: Callable[[Point], None] | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    on_gap: Callable[[Value], None] | None = None,
    stop: Event | None = None,
    without: Iterable[str] = (),
    round_floats: bool | None = None,
) -> Result:
    """Find the Pareto front, and write a certificate to `proof` if that is given.

    With `all_solutions` the front has a point for each Pareto-optimal solution. `on_point` gets
    each point once it is proven, and `on_progress` the numbers of points found and proven.
    `time_limit`, in seconds, and `stop` end any phase with a partial result and no certificate.
    A `MemoryError` or `PbproofError` from the search has such a `result` as an attribute.
    `scheduler` is the address of a Dask scheduler, or a `distributed.Client`. `without` names
    techniques to switch off, for measuring; the names may change between releases.
    `round_floats` is as for `read_instance` and `from_pyomo`.

    `gap`, `abs_gap`, `points` and `optimum` with its `order` ask for less than the whole front.
    With `points` or the gap `"auto"`, `on_gap` gets each gap that is reached, and a search that is
    ended gives the best of them with its certificate.
    """
    if time_limit is not None and not time_limit >= 0:
        raise usage(f"the time limit {time_limit} is not 0 or more")
    if points is not None and not (isinstance(points, Integral) and points >= 1):
        raise usage(f"the number of points must be 1 or more, not {points!r}")
    refining = gap == "auto" or points is not None
    gap = None if gap == "auto" else gap
    at_most_one(
        gap=gap is not None or (refining and not points),
        points=bool(points),
        optimum=optimum is not None,
        all_solutions=all_solutions,
    )
    at_most_one(abs_gap=abs_gap is not None, all_solutions=all_solutions)
    budget = Budget(time_limit, stop)
    try:
        with budget.applied():
            instance = load(instance, [], [proof, formula_path(proof, formula)], round_floats)
    except Stopped:
        return unread(algorithm)
    formula = formula_for(instance, proof, formula)
    if all_solutions and instance.is_mixed:
        message = (
            "a model with continuous or unbounded variables may have infinitely many solutions"
        )
        raise usage(message, "leave out --all-solutions")
    goal = to_goal(instance, gap, optimum, order, abs_gap=abs_gap)
    method = Method(algorithm, frozenset([*without, *([] if core_boosting else ["core-boosting"])]))
    watch = _watcher(None if all_solutions else on_point, on_progress)
    listed: list[Solution] = []
    run = Run(instance, method, budget, watch)
    archive, searching = run.archive, False
    try:
        with run:
            if proof is not None or checkpoint is not None:
                run.record(trim=trim)
            run.distribute(jobs, scheduler, checkpoint)
            searching = True
            try:
                if refining:
                    listing = goals.refine(run, goal or Goal("gap"), points, on_gap)
                else:
                    listing = goals.reach(run, goal)
            except Unbounded as found:
                run.write(proof, formula, Listing([found.solution], ray=found.ray))
                return _unbounded_result(run, found)
            if listing and listing.goal:
                front, _ = check_goal(instance, listing, listing.goal)
                run.write(proof, formula, listing)
                watch(archive)
                return _goal_result(run, front, listing.goal, on_point)
            archive.confirm_all()
            watch(archive)
            if all_solutions and archive.best:
                from pbproof.solvers.engines.sat.all_solutions import optimal_solutions

                for solution in optimal_solutions(run.job):
                    listed.append(solution)
                    if on_point:
                        on_point(instance.point(solution.true))
            solutions = listed or [archive.best[point] for point in sorted(archive.best)]
            listing = Listing([solution.true for solution in solutions], all_solutions)
            run.write(proof, formula, listing, plain=plain or all_solutions)
    except Stopped:
        watch(archive)
        return _result(run, "partial", _found(archive, listed))
    except (MemoryError, PbproofError) as error:
        if searching:
            traceback.clear_frames(error.__traceback__)  # they hold the engines' memory
            vars(error)["result"] = _result(run, "partial", _found(archive, listed))
        raise
    return _result(run, "complete" if archive.best else "infeasible", _found(archive, listed))


def unread(algorithm: str) -> Result:
    """That of a `solve` which was stopped before it had the instance."""
    return Result("partial", (), {"solve_seconds": 0, "algorithm": algorithm})


def _found(archive: Archive, listed: list[Solution]) -> Iterator[Point]:
    covered = {solution.vector for solution in listed}
    found = listed + [solution for point, solution in archive.best.items() if point not in covered]
    return (archive.instance.point(s.true, proven=archive.is_proven(s.vector)) for s in found)


def _goal_result(
    run: Run, front: Sequence[Point], goal: Goal, on_point: Callable[[Point], None] | None
) -> Result:
    for point in front:
        reported = run.archive.is_proven(run.archive.instance.weights_for(point.costs))
        if on_point and point.proven and not reported:
            on_point(point)
    return _result(run, "optimum" if goal.order else "approximate", front, goal)


def _unbounded_result(run: Run, found: Unbounded) -> Result:
    instance = run.archive.instance
    ray, numbers = found.described(instance)
    result = _result(run, "unbounded", [instance.point(found.solution, proven=False)])
    return replace(result, ray=ray, unbounded=numbers)


def _result(run: Run, status: Status, front: Iterable[Point], goal: Goal | None = None) -> Result:
    instance = run.archive.instance
    objectives, variables = display.headings(instance), tuple(instance.user_names)
    result = Result(status, tuple(sorted(front)), run.stats, objectives, variables, goal)
    return replace(result, is_mixed=instance.is_mixed)


def iter_front(
    instance: Source,
    *,
    algorithm: str = "auto",
    core_boosting: bool = True,
    time_limit: float | None = None,
    round_floats: bool | None = None,
) -> Iterator[Point]:
    """Each Pareto-optimal point as soon as it is proven. Closing the iterator ends the search.

    At the time limit, the points that are not proven follow, marked so, and then `TimeoutError`.
    They also come before an error that ends the search, such as `unbounded-objective`.
    """
    stop = Event()
    stream = Stream(
        lambda on_point: solve(
            instance,
            algorithm=algorithm,
            core_boosting=core_boosting,
            time_limit=time_limit,
            on_point=on_point,
            stop=stop,
            round_floats=round_floats,
        ),
        stop,
    )
    yield from stream
    if (result := stream.result).status == "partial":
        raise TimeoutError(f"the front is not complete after {time_limit} s")
    if result.ray:
        message = display.unbounded_claim(result.ray, result.unbounded, result.objectives)
        error = PbproofError(Diagnostic("unbounded-objective", message))
        vars(error)["result"] = result
        raise error


def load(
    instance: Source, inputs: list[object], outputs: list[StrPath | None], round_floats: bool | None
) -> Instance:
    """The instance itself, once it is certain that no output would overwrite an input."""
    check_outputs([instance, *inputs], outputs)
    return to_instance(instance, round_floats)


class Stream:
    """The points of a `solve` that runs in a thread: as they are proven, then the rest."""

    result: Result

    def __init__(self, run: Callable[[Callable[[Point], None]], Result], stop: Event) -> None:
        self._run = run
        self._stop = stop

    def __iter__(self) -> Iterator[Point]:
        news: SimpleQueue[Point | Result | BaseException] = SimpleQueue()

        def work() -> None:
            try:
                news.put(self._run(news.put))
            except BaseException as error:
                news.put(error)

        thread = Thread(target=copy_context().run, args=[work], daemon=True)
        thread.start()
        seen = set()
        try:
            while isinstance(item := news.get(), Point):
                seen.add(item)
                yield item
        finally:
            self._stop.set()
            thread.join()
        if result := getattr(item, "result", None) if isinstance(item, BaseException) else item:
            self.result = result
            yield from (point for point in result.front if point not in seen)
        if isinstance(item, BaseException):
            raise item


def _watcher(
    on_point: Callable[[Point], None] | None, on_progress: Callable[[int, int], None] | None
) -> Callable[[Archive], None]:
    reported, next_progress = 0, 0.0
    outside = copy_context().run  # the run's budget is not for what the callbacks call

    def watch(archive: Archive) -> None:
        nonlocal reported, next_progress
        while on_point and reported < len(archive.proven):
            reported += 1
            outside(on_point, archive.instance.point(archive.proven[reported - 1].true))
        if on_progress and (now := time.monotonic()) >= next_progress:
            next_progress = now + _PROGRESS_SECONDS
            outside(on_progress, len(archive.best), len(archive.proven))

    return watch
