"""The report's sections. All but the plot can be read without scripts."""

import base64
import hashlib
import html
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from importlib.resources import files
from operator import mul
from os.path import basename
from string import Template

from markupsafe import Markup

import pbproof
from pbproof.diagnostics import Diagnostic
from pbproof.display import (
    ROUNDED,
    Heading,
    checker_names,
    claim,
    count_of,
    has_long_numbers,
    headings,
    quantities,
    solution_text,
    unbounded_claim,
    up_to,
)
from pbproof.model.front import Costs, Point, Value, non_dominated
from pbproof.model.instance import Instance
from pbproof.model.model import Model
from pbproof.model.numbers import spelled
from pbproof.model.shown import Speller, speller
from pbproof.readers.goal_options import option_for
from pbproof.tools.report.band import outline
from pbproof.tools.report.markup import Content, join, table, tag
from pbproof.tools.stats import ProofStats, Share
from pbproof.tools.verify import Verdict

_MEANINGS = {
    "gap": "For each solution there is a point that it beats by at most that share in any cost.",
    "subset": "Each point has a solution, and no solution beats one of them.",
    "lexicographic": "No solution is better in the first of these costs in which the two differ.",
    "leximax": "No solution has a better worst cost, or the same and a better next one, and so on.",
}

_SOLUTIONS_SHOWN = 100
"""Of one point, where the certificate lists them all."""

_NAMES_SHOWN = 12
"""Of one solution, until it is unfolded."""


@dataclass(frozen=True)
class _Points:
    """Solutions by their costs, sorted: the best, and the logged ones that those dominate."""

    best: dict[Costs, list[Point]]
    dominated: dict[Costs, list[Point]]
    counted: frozenset[str]  # the variables that are not 0-1
    spell: Speller


def _by_costs(points: Iterable[Point]) -> dict[Costs, list[Point]]:
    groups: dict[Costs, list[Point]] = {}
    for point in sorted(set(points)):
        groups.setdefault(point.costs, []).append(point)
    return groups


def _exact(costs: Costs) -> tuple[Fraction, ...]:
    """Arithmetic on a `Decimal` would round."""
    return tuple(Fraction(cost) for cost in costs)


def _classify(objectives: Sequence[Heading], verdict: Verdict, counted: frozenset[str]) -> _Points:
    logged = _by_costs(verdict.logged)
    if verdict.verified:
        best = _by_costs(verdict.solutions or verdict.front)
    else:
        signs = [-1 if objective.sense == "max" else 1 for objective in objectives]
        minimised = {tuple(map(mul, signs, _exact(costs))): costs for costs in logged}
        best = {
            c: logged[c][:1] for c in sorted(map(minimised.__getitem__, non_dominated(minimised)))
        }
    dominated = {costs: group[:1] for costs, group in logged.items() if costs not in best}
    return _Points(best, dominated, counted, speller(verdict.form == "mixed"))


def _size(size: int) -> str:
    for unit, scale in ("GB", 10**9), ("MB", 10**6), ("kB", 10**3):
        if size >= scale:
            return f"{size / scale:.1f} {unit}"
    return f"{size} B"


def _verdict(verdict: Verdict, points: _Points, objectives: Sequence[Heading]) -> Markup:
    if not verdict.verified:
        errors = (found for found in verdict.diagnostics if found.severity == "error")
        cause = next((f" The first error: {found.message}." for found in errors), "")
        title, text = "Not verified", f"This proof certifies nothing about the instance.{cause}"
    elif verdict.ray:
        title = "Verified: unbounded"
        text = "No list of points is the front. From the solution below, "
        text += f"{unbounded_claim(verdict.ray, verdict.unbounded, objectives)}."
    elif goal := verdict.goal:
        title = f"Verified: {claim(goal, len(points.best), objectives)}"
        text = f"This is not the whole front. {_MEANINGS[goal.name]}"
        if goal.abs_gap:
            text = text.replace("that share", "the larger gap" if goal.gap else "that gap")
    elif not points.best:
        title, text = "Verified: infeasible", "No assignment satisfies the constraints."
    else:
        title = f"Verified: a Pareto front of {count_of(len(points.best), 'point')}"
        text = "Each point has a solution, no solution beats one of them, and none is missing."
        if verdict.form == "all-solutions":
            listed = count_of(len(verdict.solutions), "solution")
            text += f" The list of {listed} is complete too{up_to(verdict.up_to)}."
    if verdict.verified:
        checkers = checker_names(verdict.checkers)
        text += f" It was checked by {checkers} in {verdict.checker_seconds:.2f} s."
    style = "verified" if verdict.verified else "rejected"
    return tag("section", tag("h2", title), tag("p", text), id="verdict", class_=style)


def _solutions(group: Sequence[Point], counted: frozenset[str], spell: Speller) -> Content:
    texts = [solution_text(point, counted, spell) for point in group[:_SOLUTIONS_SHOWN]]
    if len(group) > 1:
        more = len(group) - len(texts)
        items = tag("ol", (tag("li", text) for text in texts)), f"and {more:,} more" if more else ""
        return tag("details", tag("summary", count_of(len(group), "solution")), items)
    if len(group[0].solution) > _NAMES_SHOWN:
        kind = "variables that are not 0" if counted else "true variables"
        return tag("details", tag("summary", f"{len(group[0].solution):,} {kind}"), texts)
    return texts


def _cost_cell(cost: Value, spell: Speller) -> Markup:
    shown, exact = spell(cost), spelled(cost)
    return tag("td", shown) if shown == exact else tag("td", shown, title=exact)


def _point_table(
    titles: Sequence[str], groups: Mapping[Costs, list[Point]], name: str, points: _Points
) -> Markup:
    counted, spell = points.counted, points.spell
    last = "Variables that are not 0" if counted else "True variables"
    header = [*(tag("button", title, type="button") for title in titles), last]
    rows = (
        tag(
            "tr",
            (_cost_cell(cost, spell) for cost in costs),
            tag("td", _solutions(group, counted, spell), class_="solution"),
            data_point=str(index),
            tabindex="0",
        )
        for index, (costs, group) in enumerate(groups.items())
    )
    return table(header, rows, id=name, class_="points")


def _front_name(verdict: Verdict) -> str:
    if verdict.ray:
        return "Where the ray starts"
    return "Certified points" if verdict.goal else "Pareto front"


def _bounds(verdict: Verdict) -> Sequence[Costs]:
    """Only those of a gap lie near the front."""
    return verdict.bounds if verdict.goal and verdict.goal.name == "gap" else ()


def _front(titles: Sequence[str], points: _Points, verdict: Verdict) -> Iterator[Markup]:
    if not points.best:
        return
    plot: Content = ()
    if len(titles) > 1 and not verdict.ray:
        gesture = "to zoom" if len(titles) == 2 else "along an axis to filter the table"
        hint = f"Pick a point or a row to see the other. Drag {gesture}; click a heading to sort."
        if _bounds(verdict):
            where = "at or behind the shaded bounds"
            if len(titles) == 2:
                where = "in the shaded band, whose two ends go on past the plot"
            hint = f"The true front lies {where}. {hint}"
        reset = tag("button", "Show all points", type="button", id="reset", hidden="")
        plot = tag("div", id="plot"), tag("p", hint, " ", reset, class_="note")
    title = _front_name(verdict) if verdict else "The best solutions in the proof (not verified)"
    listing = _point_table(titles, points.best, "front", points)
    notes = [] if verdict.ray else [f"{count_of(len(points.best), 'point')} in all."]
    if verdict.form == "mixed" and has_long_numbers(verdict.logged):
        notes.append(f"{ROUNDED}; the certificate has it exactly.")
    yield tag("section", tag("h2", title), plot, listing, tag("p", " ".join(notes), class_="note"))
    if verdict.ray:
        return
    if points.dominated:
        text = f"The proof also logs {count_of(len(points.dominated), 'point')} that another beats."
        listing = _point_table(titles, points.dominated, "dominated", points)
        body = tag("details", tag("summary", text), listing)
    else:
        body = tag("p", "The proof logs none.")
    yield tag("section", tag("h2", "Dominated solutions"), body)


def _share_table(title: str, shares: Mapping[str, Share], total: Share) -> Markup:
    rows = (
        tag(
            "tr",
            tag("th", name, scope="row"),
            tag("td", f"{share.steps:,}"),
            tag("td", _size(share.bytes)),
            tag("td", f"{share.bytes / total.bytes:.1%}"),
            tag("td", tag("div", style=f"width:{share.bytes / total.bytes:.1%}"), class_="bar"),
        )
        for name, share in sorted(shares.items(), key=lambda item: -item[1].bytes)
        if share.bytes
    )
    return table([title, "Steps", "Size", "Share", ""], rows, class_="shares")


def _sizes(sizes: ProofStats | Share | None) -> Markup:
    body: Content = tag("p", "The proof cannot be read to its end.")
    if isinstance(sizes, Share):
        text = f"{_size(sizes.bytes)} in {count_of(sizes.steps, 'step')}. "
        text += "It is a mixed certificate, which is outside VeriPB's format."
        return tag("section", tag("h2", "The proof's size"), tag("p", text), id="sizes")
    if sizes:
        total = sizes.total
        tables = (("Role", sizes.by_role), ("Rule", sizes.by_rule))
        body = (
            tag("p", f"{_size(total.bytes)} in {count_of(total.steps, 'step')}."),
            tag("div", (_share_table(*pair, total) for pair in tables), class_="pair"),
        )
    return tag("section", tag("h2", "Where the proof's bytes go"), body, id="sizes")


def _findings(diagnostics: Sequence[Diagnostic]) -> Markup:
    # The page is made to be passed on, so it does not tell the folders of the files.
    local = (replace(found, file=basename(found.file)) for found in diagnostics)
    items = (tag("li", str(found), class_=found.severity) for found in local)
    body = tag("ul", items) if diagnostics else tag("p", "No error and no warning.")
    return tag("section", tag("h2", "Lint findings"), body, id="findings")


def _plot_data(objectives: Sequence[Heading], points: _Points, verdict: Verdict) -> str:
    """Costs go as text, and as a place between their axis's ends: a double may not hold them."""
    everything = [_exact(costs) for costs in (*points.best, *points.dominated, *_bounds(verdict))]
    ends = [(min(column), max(column)) for column in zip(*everything, strict=True)]

    def encode(costs: Costs) -> dict[str, object]:
        pairs = zip(_exact(costs), ends, strict=True)
        places = [
            float((c - low) / (high - low)) if high > low else 0.5 for c, (low, high) in pairs
        ]
        return {"costs": list(map(points.spell, costs)), "places": places}

    axes = [
        {
            # Plotly reads some HTML in a title, and `<` could also end the script.
            "title": html.escape(str(objective), quote=False),
            "maximise": objective.sense == "max",
            "whole": all(costs[k].denominator == 1 for costs in everything),
            "low": points.spell(low),
            "high": points.spell(high),
        }
        for k, (objective, (low, high)) in enumerate(zip(objectives, ends, strict=True))
    ]
    series = {"front": map(encode, points.best), "dominated": map(encode, points.dominated)}
    band = _bounds(verdict)
    if band and len(objectives) == 2:
        band = outline(objectives, [*map(_exact, band)], [*map(_exact, points.best)])
    series["band"] = map(encode, band)
    name = _front_name(verdict) if verdict else None
    return json.dumps({"axes": axes, "verifiedAs": name} | series, default=list)


def _asset(name: str) -> str:
    return files("pbproof.tools.report").joinpath(name).read_text("utf-8")


def _digest(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def render(
    instance: Instance | Model,
    instance_name: str,
    proof_name: str,
    verdict: Verdict,
    sizes: ProofStats | Share | None,
) -> str:
    objectives = headings(instance)
    points = _classify(objectives, verdict, quantities(instance))
    titles = list(map(str, objectives))
    names = (
        instance.user_names
        if isinstance(instance, Instance)
        else [v.name for v in instance.variables if v.name]
    )
    scripts = [_asset("report.js")]
    if points.best and len(titles) > 1 and not verdict.ray:
        from plotly.offline import get_plotlyjs

        data = _plot_data(objectives, points, verdict)
        scripts = [get_plotlyjs(), *scripts, _asset("plot.js"), f"drawPlot({data});"]
    summary = (
        f"{count_of(len(instance.objectives), 'objective')} over {count_of(len(names), 'variable')}"
    )
    body = (
        tag("header", tag("h1", instance_name), tag("p", f"{summary}. Proof: {proof_name}")),
        _verdict(verdict, points, objectives),
        _front(titles, points, verdict),
        _sizes(sizes),
        _findings(verdict.diagnostics),
        tag(
            "footer",
            f"Written by pbproof {pbproof.__version__}. This page is a summary, not a proof: "
            "to check the result yourself, run ",
            tag("code", "pbproof verify", f" {option_for(verdict.goal)}" if verdict.goal else ""),
            " on the instance and the proof.",
        ),
    )
    return Template(_asset("page.html")).substitute(
        title=join(instance_name),
        digests=" ".join(map(_digest, scripts)),
        style=_asset("report.css"),
        body=join(body),
        scripts=join(tag("script", Markup(script)) for script in scripts),
    )
