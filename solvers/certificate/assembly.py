"""Joins a head and the parts that the contradiction needs into one certificate."""

from collections.abc import Sequence
from typing import IO

from pbproof.budget import Tick, poll
from pbproof.model import extended_formula
from pbproof.model.instance import Instance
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
    formula: extended_formula.ExtendedFormula,
    file: IO[bytes],
    tick: Tick,
) -> None:
    """The plain form: the PD cuts are constraints of `formula`, which is unsatisfiable."""
    vocabulary = spool.vocabulary
    body = _Body(archive.everything, spool, list(formula.pd_cuts))
    steps = part.Steps(file, tick)
    steps.add(ast.Header())
    for comment in to_comments(archive.instance, listing):
        steps.add(ast.Comment(comment))
    _give_reasons(archive.instance, steps)
    steps.add(ast.FormulaSize(len(formula.rows)))
    spelling = vocabulary.spelling
    for k, value in sorted(body.thresholds):
        if given := formula.thresholds.get((k, value)):
            steps.pol([(given, 1)], label=part.reached_label(k, value))
            steps.pol([(given + 1, 1)], label=part.below_label(k, value))
        else:
            meaning = part.spell(Row(archive.instance.objectives[k].terms, value), spelling)
            steps.define(vocabulary.threshold(k, value), meaning, part.threshold_labels(k, value))
    for corner in sorted(set(body.sources.values())):
        steps.pol([(formula.pd_cuts[corner], 1)], label=part.pd_cut_label(corner))
    for index, given in enumerate(formula.exclusions):
        steps.pol([(given, 1)], label=part.exclusion_label(index))
    body.write(steps, file, tick, ast.Conclusion("UNSAT", -1))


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
