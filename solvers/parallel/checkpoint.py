"""A folder that keeps the outcomes of tasks, so that a killed run can go on.

`checkpoint.json` names the format and the instance's hash. Each `*.entry` file is one outcome: a
line with the SHA-256 of the rest, a line of JSON, and the texts of its parts. It names no goal:
a part says which PD cuts it rests on, and a run takes only those parts whose PD cuts it may make.
"""

import hashlib
import json
import os
import uuid
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath
from pbproof.model.instance import Instance
from pbproof.model.levels import Level, level
from pbproof.model.mixed import MixedInstance
from pbproof.outputs import atomic_bytes, atomic_text
from pbproof.solvers.certificate.part import Part
from pbproof.solvers.parallel.tasks import Outcome
from pbproof.solvers.search.archive import Solution

FORMAT = 1
MIXED_FORMAT = 2
"""It adds fractions and levels, which `_encoded` writes."""
_MANIFEST = "checkpoint.json"


def instance_hash(instance: Instance) -> str:
    objectives = [(o.terms, o.offset, o.maximise) for o in instance.objectives]
    if isinstance(instance, MixedInstance):
        whole = [instance.names, instance.kinds, instance.mixed_rows, objectives, instance.scales]
        content = json.dumps(_encoded(whole))
    else:
        rows = [(row.terms, row.degree) for row in instance.rows]
        content = json.dumps([instance.names, rows, objectives, instance.relaxed])
    return hashlib.sha256(content.encode()).hexdigest()


def _encoded(item: Any) -> Any:
    """For JSON. Long numbers are hexadecimal, since Python limits the decimal digits it reads."""
    if isinstance(item, Level):
        value = str(item.value) if isinstance(item.value, float) else _encoded(item.value)
        return {"level": value, "steps": item.steps}
    if isinstance(item, Fraction) or (isinstance(item, int) and item.bit_length() > 64):
        return {"ratio": list(map(hex, item.as_integer_ratio()))}
    if isinstance(item, dict):
        return {key: _encoded(value) for key, value in item.items()}
    return list(map(_encoded, item)) if isinstance(item, list | tuple) else item


def _decoded(item: dict[str, Any]) -> object:
    if "level" in item:
        value = item["level"]
        return level(float(value) if isinstance(value, str) else value, item["steps"])
    if "ratio" in item:
        top, bottom = (int(text, 16) for text in item["ratio"])
        return top if bottom == 1 else Fraction(top, bottom)
    return item


class Checkpoint:
    def __init__(self, folder: StrPath, instance: Instance) -> None:
        self._folder = Path(folder)
        self._instance = instance
        version = MIXED_FORMAT if instance.is_mixed else FORMAT
        expected = {"format": version, "instance_sha256": instance_hash(instance)}
        manifest = self._folder / _MANIFEST
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if all(name.startswith(".") for name in os.listdir(folder)):
                with atomic_text(manifest) as file:
                    print(json.dumps(expected), file=file)
            found = json.loads(manifest.read_bytes())
        except FileNotFoundError:
            raise self._refusal(f"this folder has other files, and no {_MANIFEST}") from None
        except (OSError, ValueError) as error:
            raise self._refusal(f"cannot use this folder: {error}") from None
        if not isinstance(found, dict) or found.get("format") != version:
            raise self._refusal(
                f"the checkpoint is not of format {version}, which this model needs"
            )
        if found != expected:
            raise self._refusal("the checkpoint belongs to another instance")
        self._entries = sorted(self._folder.glob("*.entry"))
        self._count = len(self._entries)

    def load(self) -> Iterator[Outcome]:
        """The whole entries of earlier runs, oldest first."""
        for path in self._entries:
            try:
                digest, _, content = path.read_bytes().partition(b"\n")
            except OSError as error:
                raise self._refusal(f"cannot read {path.name}: {error.strerror}") from None
            if digest.decode("latin-1") == hashlib.sha256(content).hexdigest():
                header, _, texts = content.partition(b"\n")
                yield self._outcome(json.loads(header, object_hook=_decoded), texts)

    def store(self, outcome: Outcome) -> None:
        header = {
            "solutions": [sorted(solution.true) for solution in outcome.solutions],
            "parts": [
                {
                    "closes": part.closes,
                    "thresholds": sorted(part.thresholds),
                    "cuts": sorted(part.pd_cuts),
                    "closed": sorted(part.closed),
                    "gives": part.gives,
                    "needs": sorted(part.needs),
                    "size": len(text),
                }
                for part, text in outcome.parts
            ],
            "algorithms": sorted(outcome.contributors),
            "seconds": outcome.seconds,
        }
        line = json.dumps(_encoded(header) if self._instance.is_mixed else header)
        content = b"".join([line.encode(), b"\n", *(t for _, t in outcome.parts)])
        path = self._folder / f"{self._count:08}-{uuid.uuid4().hex[:8]}.entry"
        with atomic_bytes(path) as file:
            file.writelines([hashlib.sha256(content).hexdigest().encode(), b"\n", content])
        self._count += 1

    def _outcome(self, header: dict[str, Any], texts: bytes) -> Outcome:
        instance = self._instance
        assignments: list[frozenset[Any]] = [
            frozenset(map(tuple, true) if instance.is_mixed else true)
            for true in header["solutions"]
        ]
        if not all(t == instance.complete(t) and instance.is_solution(t) for t in assignments):
            raise self._refusal("the checkpoint holds an assignment that is no solution")
        solutions = [Solution(true, self._instance.weights(true)) for true in assignments]
        parts = []
        start = 0
        for entry in header["parts"]:
            needs = ({*map(tuple, entry[key])} for key in ("thresholds", "cuts", "closed"))
            part = Part([*map(tuple, entry["closes"])], next(needs), next(needs), next(needs))
            part.gives, part.needs = entry.get("gives", []), {*entry.get("needs", ())}
            parts.append((part, texts[start : start + entry["size"]]))
            start += entry["size"]
        closed = [box for part, _ in parts for box in part.closes]
        algorithms = {*header["algorithms"]}
        return Outcome(solutions, closed, parts, [], algorithms, header["seconds"], stored=True)

    def _refusal(self, message: str) -> PbproofError:
        hint = "name a new or empty folder"
        return PbproofError(Diagnostic("wrong-checkpoint", message, str(self._folder), hint=hint))
