"""`check` beside the real VeriPB. They may differ only by what docs/reference/veripb.md lists."""

import os
import re
from collections import Counter
from random import Random

import pytest
from analysis.random_proofs import RandomProof, elaborated
from check.peer import veripb
from check.tiny_proofs import DECIDE, OPTIMISE, TinyProof
from proof.samples import DATA
from support import CERTIFICATES, shared, shared_manifest

import pbproof
from pbproof.proof.stream import open_proof

ROUNDS = int(os.environ.get("PBPROOF_SEEDS", 60))
LARGE = 100_000  # packed bytes; the benchmark compares the verdicts on larger proofs


def repeats_an_id(text):
    """Or may, as a relative one."""
    lists = [ids.split() for ids in re.findall(r"del(?:c| id)((?: -?[0-9]+){2,})", text)]
    return any(len(set(ids)) < len(ids) or min(map(int, ids)) < 0 for ids in lists)


def is_listed(text, errors, output):
    """Whether a fault of VeriPB accounts for a disagreement. `errors` are ours."""
    if not errors:
        wipes_order = re.search(r"(?s)setlvl.*def_order.*wiplvl", text)
        miscounts = re.search("Multiple core|exactly one core", output) and repeats_an_id(text)
        return bool("range start index" in output or wipes_order or miscounts)
    code, message = errors[0].code, errors[0].message
    step = "\n".join(text.split("\n")[errors[0].line - 1 :])
    core_only = re.search(r"(del|obju)[^;]*subproof", text)
    out_of_core = re.search(r"(?s)(pbc|subproof).*to_core on.*red ", text)
    return bool(
        (core_only and code in ("not-in-core", "no-contradiction"))
        or (code == "open-goal" and "contradiction reaches none" in message and "proofgoal" in step)
        or ("2.0" in text[:40] and code == "misplaced")  # where we are stricter
        or (code == "open-goal" and step.startswith("dom") and "to unchecked deletion" in output)
        or "declares a variable twice" in message
        or "this range goes beyond" in message
        or (code in ("wrong-set", "bad-witness", "bad-deletion") and out_of_core)
    )


def compare(formula, proof):
    """Our verdict, once it is known to be VeriPB's or to differ for a listed reason."""
    try:
        result = pbproof.check(formula, proof)
    except pbproof.PbproofError as error:
        result = pbproof.CheckResult(False, None, (error.diagnostic,))
    theirs, output = veripb(formula, proof)
    errors = [found for found in result.diagnostics if found.severity == "error"]
    assert bool(errors) != result.verified
    text = proof.read_text()
    if result.conclusion == theirs or is_listed(text, errors, output):
        return result.verified and result.conclusion == theirs
    if theirs or "reverse unit" in output or "should be watched" in output:
        unchecked, said = veripb(formula, proof, "-u")
        if unchecked == result.conclusion and "deletion with a subproof" not in said:
            return False  # a deletion check has upset its propagation
    pytest.fail(f"{errors}\n{output}\n{formula.read_text()[:500]}\n{text[:3000]}")


def mutated(text, rng):
    """One change that keeps the text well-formed more often than not."""
    lines = text.split("\n")
    at = rng.choice([n for n, line in enumerate(lines) if n and line[:1] not in "%*"])
    words = re.split(r"([ ;:]+)", lines[at])
    numbers = [n for n, word in enumerate(words) if re.fullmatch(r"-?[0-9]+", word)]
    literals = [n for n, word in enumerate(words) if re.fullmatch(r"~?[a-z]+[0-9]\w*", word)]
    match rng.choice("dsnnnlll"):
        case "n" if numbers:
            place = rng.choice(numbers)
            words[place] = str(int(words[place]) + rng.choice([-2, -1, 1, 2]))
        case "l" if literals:
            place, other = rng.choice(literals), words[rng.choice(literals)]
            words[place] = rng.choice([other, f"~{words[place]}".removeprefix("~~")])
        case "s":
            words, lines[at - 1] = ([lines[at - 1]], lines[at]) if at > 1 else (words, lines[0])
        case _:
            words = []
    lines[at] = "".join(words)
    return "\n".join(lines)


def compare_mutations(formula, text, count, folder):
    outcomes = Counter()
    for seed in range(count):
        (proof := folder / "mutated.pbp").write_text(mutated(text, Random(seed)))
        outcomes[compare(formula, proof)] += 1
    return outcomes


def manifest(folder):
    rows = shared_manifest(folder)
    return [pytest.param(folder, row, id=row.get("proof")) for row in rows]


@pytest.mark.parametrize(("folder", "row"), manifest("proofs") + manifest("more-proofs"))
def test_the_verdicts_of_the_manifests_and_of_mutations(folder, row, tmp_path):
    root = shared(folder)
    formula, proof, expected = root / row["formula"], root / row["proof"], row["veripb"]
    if proof.stat().st_size > LARGE and not os.environ.get("PBPROOF_SLOW"):
        pytest.skip("slow to check: set PBPROOF_SLOW=1")
    if expected.endswith("once repaired"):
        (found,) = pbproof.check(formula, proof).diagnostics
        assert found.code == "refused-conclusion"
        pbproof.convert(proof, proof := tmp_path / "repaired.pbp", repair=True)
    elif "exact" in proof.name:
        pbproof.convert(proof, proof := tmp_path / "upgraded.pbp", formula=formula)
        expected = "BOUNDS INF <= obj <= INF"
    elif "count" in proof.name:  # VeriPB cannot read it
        assert pbproof.check(formula, proof).conclusion == "COMPLETE ENUMERATION OF 336 SOLUTIONS"
        return
    result = pbproof.check(formula, proof)
    verdict = ";".join(filter(None, (result.output, result.conclusion))) or "rejected"
    if expected.startswith("rejected at"):
        verdict += f" at line {next(d.line for d in result.diagnostics if d.severity == 'error')}"
    assert verdict == expected.removesuffix(" once repaired")
    with open_proof(proof) as stream:
        text = stream.read().decode()
    if len(text) < 1000 * ROUNDS:
        compare_mutations(formula, text, ROUNDS // 6, tmp_path)


@pytest.mark.parametrize(
    "proof", [CERTIFICATES / "example.pbp", DATA / "rules.pbp", DATA / "rules-old.pbp"]
)
def test_mutations_of_proofs_with_every_rule(proof, tmp_path):
    text = re.sub(r"(?m)^a (.*)", r"rup \1", proof.read_text())
    outcomes = compare_mutations(proof.with_suffix(".opb"), text, ROUNDS, tmp_path)
    assert outcomes[True] and outcomes[False]


def test_proofs_that_veripb_has_accepted_and_elaborated(tmp_path):
    agreed = 0
    for seed in range(ROUNDS // 6):
        made = RandomProof(seed, tmp_path)
        for proof in filter(None, [made.proof, elaborated(made.formula, made.proof)]):
            agreed += compare(made.formula, proof)
            compare_mutations(made.formula, proof.read_text(), 4, tmp_path)
    assert agreed > ROUNDS // 6


def test_random_tries_at_every_rule(tmp_path):
    outcomes = Counter()
    for seed in range(ROUNDS // 6):
        made = TinyProof(seed, tmp_path, [DECIDE, OPTIMISE])
        for _ in range(40):
            (proof := tmp_path / "p.pbp").write_text(made.text(step := made.step()))
            outcomes[compare(made.path, proof) and made.offer(step)] += 1
    assert min(outcomes[True], outcomes[False]) > 50


def test_lint_finds_what_veripb_refuses_in_a_proof_by_satsuma():
    formula, proof = (shared("more-proofs", f"satsuma-ramsey6-fix.{x}") for x in ("cnf", "pbp.xz"))
    (found,) = pbproof.lint(proof, formula=formula, pareto=False).diagnostics
    assert (found.code, found.line) == ("wrong-set", 34) and "2 like this" in found.message
