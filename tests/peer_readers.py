"""What pbproof, HiGHS, SCIP and GLPK read in an LP or MPS file, all in one form.

Run as a program, this reads each path on its input with HiGHS and SCIP: see `Peers`.
"""

import os
import pickle
import re
import resource
import signal
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction
from math import inf
from pathlib import Path
from typing import NamedTuple

import highspy
import pyscipopt


class Reading(NamedTuple):
    """A row is its terms, `>=` or `<=`, and a side. A domain is integrality and two bounds.

    A semi-continuous variable has the lower bound 0 there, and its stated one in `semis`. A set is
    its width and its members.
    """

    maximise: bool
    constant: float
    costs: list
    domains: list
    rows: list
    semis: list
    sets: list


def side(value):
    return value if abs(value) < 1e20 else inf if value > 0 else -inf


def halves(terms, lower, upper):
    terms = sorted((name, c) for name, c in terms if c)
    return [(terms, r, s) for r, s in ((">=", lower), ("<=", upper)) if abs(s) < 1e20]


def rounded(part):
    """Doubles differ from exact numbers in their last digits."""
    if isinstance(part, dict):
        return rounded(sorted(part.items()))
    if isinstance(part, list | tuple):
        return [rounded(each) for each in part]
    if isinstance(part, float | Fraction | int):
        return float(f"{round(float(side(part)), 9):.12g}")
    return part


def reading(maximise, constant, costs, domains, rows, semis=None, sets=()):
    semis = {name: lower for name, lower in (semis or {}).items() if lower > 0}
    domains = domains | {name: (domains[name][0], 0, domains[name][2]) for name in semis}
    sets = sorted((width, sorted(names) if width == 1 else names) for width, names in sets)
    binding = [(width, names) for width, names in sets if len(names) > width]
    return Reading(*rounded([maximise, constant, costs, domains, rows, semis, binding]))


def reading_of(model):
    """Of its first objective: the others read no further one."""
    names = ["", *(variable.name for variable in model.variables)]
    objective = model.objectives[0]
    rows = [
        half
        for row in model.constraints
        for half in halves(
            zip(map(names.__getitem__, row.literals), row.coefficients, strict=True),
            -inf if row.relation == "<=" else row.bound,
            inf if row.relation == ">=" else row.bound,
        )
    ]
    domains = {
        v.name: (
            v.integer,
            -inf if v.lower is None else v.lower,
            inf if v.upper is None else v.upper,
        )
        for v in model.variables
    }
    costs = {names[v]: c for c, v in objective.terms if c}
    semis = {v.name: v.lower for v in model.variables if v.semi}
    sets = [(each.width, [names[v] for v in each.members]) for each in model.sets]
    return reading(objective.maximise, objective.constant, costs, domains, rows, semis, sets)


def highs_reads(path):
    """The reading, and a function that writes it to a path."""
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    lp = highs.getLp()
    names, rows = lp.col_names_, []
    for row in range(lp.num_row_):
        _, columns, values = highs.getRowEntries(row)
        terms = [(names[j], float(c)) for j, c in zip(columns, values, strict=True) if c]
        rows += halves(terms, lp.row_lower_[row], lp.row_upper_[row])
    kinds = [kind.name for kind in lp.integrality_] or [""] * len(names)
    whole = ["Integer" in kind for kind in kinds]
    semis = {
        n: low for n, kind, low in zip(names, kinds, lp.col_lower_, strict=True) if "Semi" in kind
    }
    domains = dict(zip(names, zip(whole, lp.col_lower_, lp.col_upper_, strict=True), strict=True))
    costs = {name: float(c) for name, c in zip(names, lp.col_cost_, strict=True) if c}
    maximise = lp.sense_ == highspy.ObjSense.kMaximize
    return reading(maximise, lp.offset_, costs, domains, rows, semis), highs.writeModel


def scip_model(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    return scip


def scip_reads(path):
    scip = scip_model(path)
    rows, semis, sets = [], {}, []
    for row in scip.getConss():
        if (kind := row.getConshdlrName()) == "bounddisjunction":
            semis = semis or _scip_semis(scip, f"{path}.cip")
            continue
        if kind.startswith("SOS"):
            sets.append((int(kind[-1]), [variable.name for variable in scip.getConsVars(row)]))
            continue
        assert row.isLinear()
        terms = {}
        for variable, c in zip(scip.getConsVars(row), scip.getConsVals(row), strict=True):
            terms[variable.name] = terms.get(variable.name, 0) + c
        rows += halves(terms.items(), scip.getLhs(row), scip.getRhs(row))
    domains = {
        v.name: (v.vtype() != "CONTINUOUS", v.getLbOriginal(), v.getUbOriginal())
        for v in scip.getVars()
    }
    costs = {v.name: v.getObj() for v in scip.getVars() if v.getObj()}
    maximise = scip.getObjectiveSense() == "maximize"
    found = reading(maximise, scip.getObjoffset(), costs, domains, rows, semis, sets)
    return found, lambda to: scip.writeProblem(to, verbose=False)


def _scip_semis(scip, scratch):
    """PySCIPOpt does not show the bounds of a disjunction, but SCIP's own format does."""
    scip.writeProblem(scratch, verbose=False)
    found = re.findall(r"<= 0, <(\S+)> >= (\S+)\);", Path(scratch).read_text())
    return {name: float(lower) for name, lower in found}


def glpsol(path, *options):
    """Whether GLPK read `path`, and did what `options` say."""
    command = ["glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "--check", *options]
    try:
        return not subprocess.run(command, capture_output=True, timeout=10).returncode
    except subprocess.TimeoutExpired:
        return False


def glpk_reads(path):
    """From GLPK's own format, which leaves out a row `= 0` and a column with its usual bounds."""
    if not glpsol(path, "--wglp", written := path.with_suffix(".glp")):
        return None
    (_, kind, sense, *counts), *records = map(str.split, written.read_text().splitlines())
    sides = dict.fromkeys(range(1, int(counts[0]) + 1), (0, 0))
    usual = (True, 0, 1) if kind == "mip" else (False, 0, inf)
    domains = dict.fromkeys(range(1, int(counts[1]) + 1), usual)
    names, terms = {0: ""}, {row: {} for row in (0, *sides)}
    for record in records:
        match record:
            case ["i", row, *limits]:
                sides[int(row)] = _glpk_limits(*limits)
            case ["j", column, *limits] if limits != ["b"]:
                integer = kind == "mip" and limits.pop(0) == "i"
                domains[int(column)] = integer, *_glpk_limits(*limits)
            case ["n", "j", column, name]:
                names[int(column)] = name
            case ["a", row, column, value]:
                terms[int(row)][names[int(column)]] = float(value)
    constant = terms[0].pop("", 0) * (1 if path.suffix == ".lp" else -1)  # GLPK alone adds an RHS
    rows = [half for row in sides for half in halves(terms[row].items(), *sides[row])]
    domains = {names[column]: domain for column, domain in domains.items()}
    return reading(sense == "max", constant, terms[0], domains, rows)


def _glpk_limits(kind, *numbers):
    numbers = [*map(float, numbers)]
    return numbers[0] if kind in "lds" else -inf, numbers[-1] if kind in "uds" else inf


class Peers:
    """HiGHS and SCIP have a process of their own, since a damaged file can crash or hang them."""

    def __init__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen([sys.executable, __file__], **pipes)

    def read(self, path):
        """The reading of each solver that takes the file."""
        found = {"HiGHS": self._ask("HiGHS", path), "SCIP": self._ask("SCIP", path)}
        found["GLPK"] = glpk_reads(path)
        return {name: each for name, each in found.items() if each}

    def _ask(self, solver, path):
        self.process.stdin.write(f"{solver} {path}\n".encode())
        self.process.stdin.flush()
        parts = pickle.load(self.process.stdout)
        return parts and Reading(*parts)

    def close(self):
        self.process.communicate()


def _serve(answers):
    for request in sys.stdin:
        name, _, file = request.rstrip("\n").partition(" ")
        answer = None
        signal.setitimer(signal.ITIMER_PROF, 0.3)
        with suppress(Exception):
            answer = tuple((highs_reads if name == "HiGHS" else scip_reads)(file)[0])
        signal.setitimer(signal.ITIMER_PROF, 0)
        os.write(answers, pickle.dumps(answer))


if __name__ == "__main__":
    output = os.dup(1)
    os.dup2(2, 1)  # the solvers print some things even when they are silent
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    while child := os.fork():
        if not os.WIFSIGNALED(os.waitpid(child, 0)[1]):
            sys.exit()
        os.write(output, pickle.dumps(None))
    _serve(output)
