"""Runs solvers side by side under the same limits, and reports on the results. Needs Linux."""

import os
import shutil
import signal
import sys
from fnmatch import fnmatchcase
from pathlib import Path
from threading import Event
from typing import Annotated

import typer
from typer import Argument, Option

from benchmarks.solvers import tables
from benchmarks.solvers.configurations import EARLIER, parse_configurations
from benchmarks.solvers.measure import Options
from benchmarks.solvers.results import load
from benchmarks.solvers.sample import read_sample
from benchmarks.solvers.schedule import Saving, Schedule, find_instances

app = typer.Typer(
    help=__doc__, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
)


@app.command()
def run(
    folder: Annotated[Path, Argument(exists=True, file_okay=False, help="Instances and fronts.")],
    results: Annotated[Path, Argument(help="Appended to; runs that it holds are not repeated.")],
    configurations: Annotated[list[str], Argument(help="See above.")],
    limit: Annotated[float, Option(help="Seconds for solving and checking together.")] = 60,
    memory: Annotated[float, Option(help="GiB of address space for each process.")] = 10,
    lanes: Annotated[int, Option(min=1, help="Runs at a time, each on a core of its own.")] = 1,
    only: Annotated[list[str] | None, Option(help="A pattern for the instances' names.")] = None,
    sample: Annotated[Path | None, Option(exists=True, dir_okay=False, help="See above.")] = None,
    family: Annotated[list[str] | None, Option(help="Only this family of the sample.")] = None,
    quick: Annotated[bool, Option(help="Only the sample's quick instances.")] = False,
    save: Annotated[list[Saving] | None, Option(help="See above.")] = None,
    time_veripb: Annotated[bool, Option(help="Time VeriPB alone on our proofs, too.")] = False,
    verify_scuttle: Annotated[bool, Option(help="Give Scuttle's proofs to verify, too.")] = False,
    scip: Annotated[str, Option(help="The program of SCIP 10, built with exact solving.")] = "scip",
) -> None:
    """Run each configuration on each instance. Exits with 1 if an answer is wrong.

    \b
    Configurations:
      auto, p-minimal, bioptsat, lower-bound, branch-and-bound, cutting-planes:
        `solve --proof`, then `verify`
      scuttle-p-minimal, scuttle-bioptsat, scuttle-lower-bound: Scuttle, then VeriPB; the
        `convert --repair` between them is not timed
      roundingsat: its P-minimal, with a proof that is not checked
      highs: the uncertified baseline; on LP and MPS files with two objectives, an
        epsilon-constraint loop
      scip: its exact mode, for one objective, with a certificate that is not checked
      without-TECHNIQUE: `auto` with `--without TECHNIQUE`
      pbproof-earlier: another version's `auto`, if its command is on the PATH by this name
      NAME+noboost+noproof+jobsN: any of these endings, in this order
      'LABEL=NAME FLAGS': with further flags for the solver
      peers, singles, paper, field, mixed, parallel: the groups that the report's sections need

    \b
    An LP or MPS file must agree with its NAME.front to six digits. If it has a NAME.points, it is
    solved with `--gap 1% --abs-gap 1`, and the answer must cover those points.

    \b
    --sample is a table of instances, with tabs and a header. Only those are run:
      hash, family: the file's name without its endings, and its family
      points: the size of the front, which is checked; empty if unknown
      best_of_all_seconds: the best published time; 0.2 to 2 s makes an instance quick

    \b
    --save spares the runs that cannot change a reported figure:
      singles: stop a single algorithm once `auto` is within three times its time plus a second
      scuttle: stop an algorithm of Scuttle's at the time of its best so far
      noproof: leave out a run without a proof where the run with one did not finish
      jobs: leave out a run with several jobs unless one job took 10 s or more
    """
    try:
        chosen = parse_configurations(configurations)
        found, points = _select(folder, sample, family or [], quick)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
    for peer in "scuttle", "roundingsat", "scip", EARLIER:
        if not shutil.which(scip if peer == "scip" else peer) and any(
            c.tool == peer for c in chosen
        ):
            print(f"{peer} is not on the PATH, so its runs are left out.", file=sys.stderr)
            chosen = [c for c in chosen if c.tool != peer]
    if not shutil.which("veripb") and any(c.certified for c in chosen):
        raise typer.BadParameter("veripb is not on the PATH")
    if max([lanes, *(c.jobs for c in chosen)]) > len(os.sched_getaffinity(0)):
        raise typer.BadParameter("there are more lanes or jobs than cores")
    instances = {
        name: path
        for name, path in found.items()
        if any(fnmatchcase(name, pattern) for pattern in only or ["*"])
    }
    if not instances:
        raise typer.BadParameter("there is no such instance in the folder")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    options = Options(memory, time_veripb, verify_scuttle, Event(), scip)
    Schedule(results, limit, save or (), lanes, options, points).run(instances, chosen)
    if any(run.status == "wrong" for runs in load(results).values() for run in runs.values()):
        raise typer.Exit(1)


def _select(
    folder: Path, sample: Path | None, families: list[str], quick: bool
) -> tuple[dict[str, Path], dict[str, int | None]]:
    """The files of the instances to run, and the sizes of their fronts."""
    found = find_instances(folder)
    if sample is None:
        if families or quick:
            raise ValueError("--family and --quick need --sample")
        return found, {}
    points = {
        entry.name: entry.points
        for entry in read_sample(sample)
        if (not families or entry.family in families) and (entry.quick or not quick)
    }
    if missing := [name for name in points if name not in found]:
        raise ValueError(f"{folder} lacks {len(missing)} of the sample, such as {missing[0]}")
    return {name: found[name] for name in points}, points


@app.command()
def report(
    results: Annotated[Path, Argument(exists=True, dir_okay=False)],
    column: Annotated[list[str] | None, Option(help="A configuration to list and plot.")] = None,
    plot: Annotated[Path | None, Option(help="Plot instances against time (PNG, SVG).")] = None,
) -> None:
    """Print the tables as Markdown.

    Besides those that were run, there are the columns 'scuttle (best)' and 'single (best)'.
    """
    runs = tables.with_best(load(results))
    columns = column or tables.configurations_in(runs)
    print(tables.markdown(runs, columns), end="")
    if plot:
        tables.plot(runs, columns, plot)


if __name__ == "__main__":
    app()
