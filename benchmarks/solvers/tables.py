"""The results as Markdown tables and as a plot."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean

from benchmarks.solvers.configurations import EARLIER, PAPER_ALGORITHMS, SCUTTLES, SINGLE_ALGORITHMS
from benchmarks.solvers.results import Results, Run
from benchmarks.solvers.schedule import LONG_RUN, POOR_CHOICE

BEST_SCUTTLE = "scuttle (best)"
BEST_SINGLE = "single (best)"
_SHORTEST = 0.01


def with_best(results: Results) -> Results:
    """Adds the fastest of Scuttle's algorithms, and of ours, as two more configurations."""
    extended = {instance: dict(runs) for instance, runs in sorted(results.items())}
    for runs in extended.values():
        for name, members in (BEST_SCUTTLE, SCUTTLES), (BEST_SINGLE, SINGLE_ALGORITHMS):
            if rivals := [runs[member] for member in members if member in runs]:
                runs[name] = min(rivals, key=lambda run: (not run.done, run.seconds, -run.allowed))
    return extended


def configurations_in(results: Results) -> list[str]:
    return list(dict.fromkeys(name for runs in results.values() for name in runs))


def _groups(results: Results, *names: str) -> list[list[Run]]:
    """The runs called `names` of each instance that has them all."""
    return [[runs[n] for n in names] for runs in results.values() if runs.keys() >= set(names)]


def _finished(results: Results, *names: str) -> list[list[Run]]:
    return [group for group in _groups(results, *names) if all(run.done for run in group)]


def _mean(ratios: Iterable[float]) -> str:
    values = list(ratios)
    return f"{geometric_mean(values):.3g} ({len(values)})" if values else "-"


def _section(title: str, text: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    body = list(rows)
    rule = ["---", *["---:"] * (len(header) - 1)]
    table = "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body))
    return f"## {title}\n\n{text}\n\n{table}\n" if body else ""


def _cell(run: Run | None) -> str:
    if run is None or not run.allowed:
        return ""
    if run.status in ("timeout", "stopped"):
        return f">{run.allowed:.3g}"
    return f"{run.seconds:.2f}" if run.done else f"**{run.status}**"


def _times(results: Results, names: Sequence[str]) -> str:
    rows = [[instance, *(_cell(runs.get(n)) for n in names)] for instance, runs in results.items()]
    counts = (f"{len(_finished(results, n))} of {len(_groups(results, n))}" for n in names)
    text = "Seconds of wall time from the instance to the front, with its check where there is one."
    return _section("Times", text, ["instance", *names], [*rows, ["**finished**", *counts]])


def _phases(results: Results) -> str:
    rows = (
        [
            run.instance,
            str(run.stats.get("algorithm", "")),
            str(run.points),
            *(
                f"{run.wall(name):.2f} ({run.phases[name].cpu:.2f})" if name in run.phases else ""
                for name in ("solve", "check", "veripb")
            ),
            f"{run.proof_bytes / 1e6:.2f}",
            f"{max(phase.peak_mb for phase in run.phases.values()):.0f}",
        ]
        for (run,) in _finished(results, "auto")
    )
    header = ["instance", "engine", "points", "solve", "verify", "VeriPB alone", "proof, MB"]
    return _section("Phases of `auto`", "Wall (CPU) seconds.", [*header, "peak, MiB"], rows)


def _peers(results: Results) -> str:
    scuttle, highs = _groups(results, BEST_SCUTTLE, "auto"), _groups(results, "highs", "auto")
    comparisons = {
        "Scuttle plus VeriPB, where they need 1 s or more": [
            pair for pair in scuttle if pair[0].seconds >= 1
        ],
        "Scuttle plus VeriPB, where both finish": _finished(results, BEST_SCUTTLE, "auto"),
        "HiGHS without a proof, all instances": highs,
        "HiGHS without a proof, where both finish": _finished(results, "highs", "auto"),
        "The earlier version, where either finishes": [
            pair for pair in _groups(results, EARLIER, "auto") if pair[0].done or pair[1].done
        ],
    }
    rows = (
        [title, _mean(peer.seconds / ours.seconds for peer, ours in pairs)]
        for title, pairs in comparisons.items()
        if pairs
    )
    text = "Geometric means (instances). A run that does not finish counts as the limit."
    return _section("Against the peers", text, ["peer", "its time / `auto`'s"], rows)


def _search_seconds(run: Run) -> float:
    """Ours without start-up and reading. A run that does not finish counts as the limit."""
    if not run.done:
        return run.limit
    own = run.stats.get("solve_seconds", run.wall("solve")) + run.stats.get("write_seconds", 0)
    return max(float(own), _SHORTEST)


def _roundingsat(results: Results) -> str:
    rows = []
    for name in configurations_in(results):
        pairs = [p for p in _groups(results, name, "roundingsat") if p[0].done or p[1].done]
        if name != "roundingsat" and pairs:
            times = [(_search_seconds(ours), _search_seconds(peer)) for ours, peer in pairs]
            finished = (str(sum(run.done for run in side)) for side in zip(*pairs, strict=True))
            longer = (a / b for a, b in times if max(a, b) >= 1)
            rows.append([name, *finished, _mean(a / b for a, b in times), _mean(longer)])
    text = (
        "Geometric means (instances) over the instances that either finishes. Our time is the "
        "search and the writing of the certificate; RoundingSat's is its whole run. A run that "
        f"does not finish counts as the limit, and none as less than {_SHORTEST} s."
    )
    ratios = ["our time / RoundingSat's", "where either needs 1 s"]
    header = ["configuration", "finished", "RoundingSat finished", *ratios]
    return _section("Against RoundingSat", text, header, rows)


def _head_to_head(results: Results) -> str:
    rows = []
    for name in configurations_in(results):
        if name != "auto" and (pairs := _groups(results, "auto", name)):
            finished = (str(sum(run.done for run in side)) for side in zip(*pairs, strict=True))
            theirs = _mean(a.seconds / b.seconds for a, b in pairs if b.done)
            either = _mean(a.seconds / b.seconds for a, b in pairs if a.done or b.done)
            rows.append([name, str(len(pairs)), *finished, theirs, either])
    text = (
        "Geometric means (instances) of `auto`'s time, with its check, over the other's. "
        "A run that does not finish counts as the limit."
    )
    counts = ["instances", "`auto` finished", "the other finished"]
    header = ["other", *counts, "where the other finishes", "where either finishes"]
    return _section("`auto` against each other configuration", text, header, rows)


def _choice(results: Results) -> str:
    pairs = _groups(results, "auto", BEST_SINGLE)
    misses = [
        [auto.instance, _cell(auto), _cell(best), best.configuration]
        for auto, best in pairs
        if best.done and auto.seconds > POOR_CHOICE * best.seconds + 1
    ]
    text = (
        f"On {len(misses)} of {len(pairs)} instances `auto` takes more than {POOR_CHOICE} times "
        "the best single algorithm plus a second. A run that does not finish counts as the limit."
    )
    rows = misses or [["none", "", "", ""]] * bool(pairs)
    return _section("The choice of `auto`", text, ["instance", "auto", "best", "algorithm"], rows)


def _overheads(results: Results, name: str, both: Iterable[list[Run]], side: int) -> list[str]:
    """Solving with a proof over solving without, and checking over solving with a proof."""
    logging, checking = [], []
    for run in (pair[side] for pair in both):
        check = run.wall("veripb" if "veripb" in run.phases else "check")
        bare = results[run.instance].get(f"{name}+noproof")
        if bare and bare.done and max(run.wall("solve"), bare.wall("solve")) >= 1:
            logging.append(run.wall("solve") / bare.wall("solve"))
        if max(run.wall("solve"), check) >= 1:
            checking.append(check / run.wall("solve"))
    return [_mean(logging), _mean(checking)]


def _paper_rows(results: Results) -> Iterator[list[str]]:
    for name in (algorithm + end for end in ("", "+noboost") for algorithm in PAPER_ALGORITHMS):
        peer = f"scuttle-{name}"
        if both := _finished(results, name, peer):
            ratios = (a.seconds / b.seconds for a, b in both if max(a.seconds, b.seconds) >= 1)
            overheads = *_overheads(results, name, both, 0), *_overheads(results, peer, both, 1)
            yield [name, *overheads, _mean(ratios)]
        if alone := _finished(results, name):
            title = f"{name}, all that pbproof finishes"
            yield [title, *_overheads(results, name, alone, 0), "", "", ""]


def _paper(results: Results) -> str:
    text = (
        "Geometric means (instances) over the instances that both solvers finish, and the ratios "
        "in which either time is 1 s or more. Checking is VeriPB alone where that was timed, and "
        "otherwise all of `verify`."
    )
    ratios = ("with proof / without", "checking / solving")
    columns = (f"{tool}: {ratio}" for tool in ("pbproof", "Scuttle") for ratio in ratios)
    header = ["algorithm", *columns, "to a verified front: pbproof / Scuttle"]
    return _section("The cost of certificates", text, header, _paper_rows(results))


def _parallel(results: Results, name: str) -> str:
    single, _, jobs = name.partition("+jobs")
    rows, gains = [], []
    for one, many in _groups(results, single, name):
        if not one.done or one.wall("solve") < LONG_RUN:
            continue
        measured = many.wall("solve") if many.done else many.limit
        gains.append(one.wall("solve") / measured)
        shown = f"{measured:.2f}" if many.done else _cell(many)
        rows.append([one.instance, f"{one.wall('solve'):.2f}", shown])
        rows[-1].append(f"{gains[-1]:.2f}")
    if rows:
        rows.append(["**geometric mean**", "", "", _mean(gains)])
    text = f"Seconds to solve, where one job takes {LONG_RUN:g} s or more."
    header = ["instance", "1 job", f"{jobs} jobs", "speed-up"]
    return _section(f"`{name}`", text, header, rows)


def markdown(results: Results, columns: Sequence[str]) -> str:
    runs = [run for by_name in results.values() for run in by_name.values()]
    settings = dict.fromkeys(f"- {run.setting}; limit {run.limit:g} s\n" for run in runs)
    faults = dict.fromkeys(
        f"- **{run.status}**: {run.configuration} on {run.instance}: {run.note}\n"
        for run in runs
        if run.status in ("failed", "wrong")
    )
    parallel = (_parallel(results, name) for name in configurations_in(results) if "+jobs" in name)
    comparisons = _peers, _head_to_head, _roundingsat, _choice, _paper
    sections = *(section(results) for section in comparisons), *parallel
    return "".join(
        (*settings, *faults, "\n", *sections, _times(results, columns), _phases(results))
    ).removesuffix("\n")


def plot(results: Results, names: Sequence[str], path: Path) -> None:
    """How many instances each configuration has finished by a given time."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    labels = {
        "auto": "pbproof, verified",
        BEST_SCUTTLE: "Scuttle plus VeriPB",
        "highs": "HiGHS MIP, no proof",
        "roundingsat": "RoundingSat, proof not checked",
    }
    limit = max(run.limit for runs in results.values() for run in runs.values())
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name in names:
        if times := sorted(run.seconds for (run,) in _finished(results, name)):
            counts = [0, *range(1, len(times) + 1), len(times)]
            label = f"{labels.get(name, name)} ({len(times)})"
            axes.step([times[0], *times, limit], counts, where="post", label=label)
    axes.set(xscale="log", xlabel="seconds", ylabel=f"instances finished, of {len(results)}")
    axes.set_xlim(right=limit)
    axes.set_ylim(0, len(results) + 0.5)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(path, dpi=130)
