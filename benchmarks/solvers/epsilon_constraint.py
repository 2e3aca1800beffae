"""The uncertified baseline on LP and MPS files: HiGHS's MIP solver, on one thread, with a gap of 0.

`python -m benchmarks.solvers.epsilon_constraint FILE [GAP ABS_GAP]` prints JSON like `pbproof
solve`. HiGHS cannot read two objectives, so such a model comes as the JSON of `mixed.arrays`.
This module does not import pbproof, whose start-up is not HiGHS's to pay.
"""

import json
import sys
from math import inf
from pathlib import Path
from typing import Any

import highspy

_LEAST_STEP = 1e-6
"""Against an objective's value. HiGHS's tolerances swallow a smaller one."""


def _new_highs() -> Any:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    return highs


def _has_optimum(highs: Any) -> bool:
    highs.run()
    status = highs.getModelStatus()
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible):
        sys.exit(f"HiGHS ended with {status}")
    return bool(status == highspy.HighsModelStatus.kOptimal)


def optimum(path: Path) -> list[list[float]]:
    highs = _new_highs()
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        sys.exit("HiGHS cannot read the file")
    return [[highs.getObjectiveValue()]] if _has_optimum(highs) else []


def front(model: dict[str, Any], gap: float, abs_gap: float) -> list[list[float]]:
    """Minimise one objective, under ever lower limits on the one that has the larger steps."""
    highs, objectives = _new_highs(), model["objectives"]
    for column, (lower, upper, integer) in enumerate(model["columns"]):
        highs.addVar(lower, upper)
        highs.changeColIntegrality(column, highspy.HighsVarType(integer))
    k = int(objectives[0]["step"] <= objectives[1]["step"])
    minimised, limited = objectives[1 - k], objectives[k]
    highs.changeColsCost(len(minimised["columns"]), minimised["columns"], minimised["costs"])
    for lower, upper, columns, values in [
        (-inf, inf, limited["columns"], limited["costs"]),
        *model["rows"],
    ]:
        highs.addRow(lower, upper, len(columns), columns, values)
    points: list[list[float]] = []
    while _has_optimum(highs):
        pairs = zip(highs.getSolution().col_value, model["columns"], strict=True)
        values = [round(value) if integer else value for value, (*_, integer) in pairs]
        point = [
            each["constant"]
            + sum(c * values[j] for j, c in zip(each["columns"], each["costs"], strict=True))
            for each in objectives
        ]
        if points and point[1 - k] <= points[-1][1 - k] + 1e-9 * max(1, abs(point[1 - k])):
            points.pop()
        points.append(point)
        step = max(limited["step"], abs_gap, max(gap, _LEAST_STEP) * abs(point[k]), _LEAST_STEP)
        highs.changeRowBounds(0, -inf, point[k] - limited["constant"] - step)
    return [[each["sign"] * v for each, v in zip(objectives, p, strict=True)] for p in points]


if __name__ == "__main__":
    file = Path(sys.argv[1])
    gaps = map(float, sys.argv[2:] or (0, 0))
    found = front(json.loads(file.read_text()), *gaps) if file.suffix == ".json" else optimum(file)
    print(json.dumps({"front": [{"costs": costs} for costs in sorted(found)]}))
