"""Joins a head and the parts that the contradiction needs into one certificate."""

from collections.abc import Sequence
from typing import IO

from pbproof.budget import Tick, poll
from pbproof.model import extended_formula
from pbproof.model.instance import Instance
from pbproof.model.levels import as_level
from pbproof.model.linear import Row
from pbproof.proof import ast, reasons
from pbproof.proof.listing import to_comments
from pbproof.solvers.certificate import part
from pbproof.solvers.certificate.pd_cuts import PdCuts, Threshold, load_pareto_order, thresholds_at
from pbproof.solvers.search.archive import Archive
from pbproof.solvers.search.boxes import Box, Vector
from pbproof.solvers.search.vector_set import VectorSet


def write_ordered(archive: Archive, spool: part.Spool, file: IO[bytes], tick: Tick) -> None:
    """The form of the paper: a loaded order, logged solutions and their PD cuts."""
    body = _Body(archive.everything, spool, sorted(archive.best))
    steps = part.Steps(file, tick)
    steps.add(ast.Header())
    _give_reasons(archive.instance, steps)
    steps.add(ast.FormulaSize(len(archive.instance.rows)))
    load_pareto_order(steps, spool.vocabulary)
    pd_cuts = PdCuts(steps, spool.vocabulary)
    pd_cuts.write(archive.best, tick)
    pd_cuts.label(body.thresholds)
    body.write(steps, file, tick, ast.Conclusion("SAT" if archive.best else "UNSAT"))


def write_plain(
    archive: Archive,
    spool: part.Spool,
    listing: extended_formula.Listing,
    formula: extended_formula.ExtendedFormula | None,
    file: IO[bytes],
    tick: Tick,
) -> None:
    """The plain form: the PD cuts are constraints of `formula`, which is unsatisfiable.

    Without a formula, the listing has a ray, and that is all of the certificate.
    """
    instance, steps = archive.instance, part.Steps(file, tick)
    if instance.is_mixed:
        steps.lines.mixed_header()
    else:
        steps.add(ast.Header())
    for comment in to_comments(instance, listing):
        steps.add(ast.Comment(comment))
    if formula is None:
        steps.flush()
        return
    body = _Body(archive.everything, spool, list(formula.pd_cuts))
    _give_reasons(instance, steps)
    steps.add(ast.FormulaSize(len(formula.rows)))
    label_threshold = _label_mixed_threshold if instance.is_mixed else _label_threshold
    for k, value in sorted(body.thresholds):
        label_threshold(steps, spool.vocabulary, k, value, formula.thresholds.get((k, value)))
    for corner in sorted(set(body.sources.values())):
        steps.pol([(formula.pd_cuts[corner], 1)], label=part.pd_cut_label(corner))
    for index, given in enumerate(formula.exclusions):
        steps.pol([(given, 1)], label=part.exclusion_label(index))
    body.write(steps, file, tick, ast.Conclusion("UNSAT", -1))


def _label_threshold(
    steps: part.Steps, vocabulary: part.Vocabulary, k: int, value: int, given: int | None
) -> None:
    """`given` is its first id in the formula. One that has none is defined."""
    labels = part.threshold_labels(k, value)
    if given:
        for identifier, label in enumerate(labels, given):
            steps.pol([(identifier, 1)], label=label)
    else:
        row = Row(vocabulary.instance.objectives[k].terms, value)
        steps.define(vocabulary.threshold(k, value), part.spell(row, vocabulary.spelling), labels)


def _label_mixed_threshold(
    steps: part.Steps, vocabulary: part.Vocabulary, k: int, value: int, given: int | None
) -> None:
    labels = part.threshold_labels(k, value)
    if given:
        for identifier, label in enumerate(labels, given):
            steps.lines.label(label)
            steps.lines.mixed_sum([(identifier, 1)])
    else:
        _, number, strict = as_level(value)
        name, terms = (
            vocabulary.threshold(k, value),
            [(number.denominator, vocabulary.objective(k))],
        )
        steps.define_mixed(name, terms, number.numerator, bool(strict), labels)


def _give_reasons(instance: Instance, steps: part.Steps) -> None:
    for comment in reasons.to_comments(instance.postsolve.reasons if instance.postsolve else ()):
        steps.add(ast.Comment(comment))


class _Body:
    """The needed parts, and what they need of a head that has PD cuts at `corners`."""

    def __init__(self, everything: Box, spool: part.Spool, corners: Sequence[Vector]) -> None:
        self._spool = spool
        self._everything = everything
        self._parts = _needed(spool.parts, everything) if spool.trim else spool.parts
        given = VectorSet(corners)
        self.sources: dict[Vector, Vector] = {}
        """For each PD cut that a part uses, the head's PD cut that implies it."""
        self.thresholds: set[Threshold] = set()
        for member in self._parts:
            self.thresholds |= member.thresholds
            for corner in member.pd_cuts.difference(self.sources):
                poll()
                source = corner if corner in given else min(given.below(corner))
                self.sources[corner] = source
                self.thresholds.update(thresholds_at(corner), thresholds_at(source))

    def write(
        self, steps: part.Steps, file: IO[bytes], tick: Tick, conclusion: ast.Conclusion
    ) -> None:
        vocabulary = self._spool.vocabulary
        for corner, source in sorted(self.sources.items()):
            if corner != source:
                hints: list[part.Operand] = [
                    steps.ladder(k, corner[k], low)
                    for k, low in thresholds_at(source)
                    if corner[k] > low
                ]
                better = (ast.negate(vocabulary.threshold(*pair)) for pair in thresholds_at(corner))
                hints.append(part.pd_cut_label(source))
                steps.clause(better, hints, part.pd_cut_label(corner))
        steps.flush()
        for member in self._parts:
            self._spool.copy(member, file, tick)
        steps.add(ast.ImpliesAdd(ast.CONTRADICTION, part.closed_label(self._everything)))
        for step in (ast.Output(), conclusion, ast.End()):
            steps.add(step)
        steps.flush()


def _needed(parts: Sequence[part.Part], goal: Box) -> list[part.Part]:
    wanted: set[Box | str] = {goal}
    needed = []
    for member in reversed(parts):
        if not wanted.isdisjoint(proven := [*member.closes, *member.gives]):
            wanted.difference_update(proven)
            wanted.update(member.closed, member.needs)
            needed.append(member)
    assert not wanted
    return needed[::-1]
