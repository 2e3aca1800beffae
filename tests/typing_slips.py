"""Small LP and MPS files as their real writers lay them out, and the slips that typing makes."""

import gzip
import re
from random import Random

import pulp
import pyomo.environ as pyo
from peer_readers import glpsol, highs_reads, scip_reads
from support import DATA, SHARED

from pbproof.readers.lp import parse_lp
from pbproof.readers.mps import parse_mps

PARSERS = {"lp": parse_lp, "mps": parse_mps}
_NAME = r"(?<![\w.])[A-Za-z_][\w.]*+"
_TERM = re.compile(rf"(?:[-+] ?)?(?:[\d.]+ )?({_NAME})(?!:) ?")
_KEYWORD = re.compile(r"(?m)^[A-Za-z].*")


def _cut_lp(text, random):
    """The first objective, and a few rows with a few of their variables."""
    head, rest = re.split(r"(?m)^Subject To\n", text.replace(" multi-objectives", ""))
    end = _KEYWORD.search(rest).start()
    rows = re.findall(r"(?s).*?[<>=] *[-+]?[\d.e]+\n", rest[:end])
    rows = random.sample(rows, min(4, len(rows)))
    kept = {name for row in rows for name in _TERM.findall(row)[:2]}
    sense = _KEYWORD.search(head)
    objective = re.split(r"\n(?=\s*\w+:|[A-Za-z])", head[sense.end() + 1 :])[0]
    kept.add(_TERM.findall(objective)[0])

    def cut(part):
        return _TERM.sub(lambda term: term[0] * (term[1] in kept), part)

    lines = [head[: sense.end()], cut(objective), "Subject To", *map(cut, rows)]
    for line in rest[end:].split("\n"):
        if _KEYWORD.match(line) or not re.search("[<>=]|free", line):
            lines.append(line if _KEYWORD.match(line) else cut(line))
        elif kept.intersection(re.findall(_NAME, line)):
            lines.append(line)
    return re.sub(r"\n\s*\n", "\n", "\n".join(lines)) + "\n"


def _cut_mps(text, random):
    """A few columns, each with its first two records, and their rows."""
    sections, records = {}, None
    for line in text[: text.index("\nENDATA")].split("\n"):
        if _KEYWORD.match(line):
            records = sections[line.split()[0]] = [line]
        elif line.strip() and line[0] != "*":
            records.append(line)
    names = list(dict.fromkeys(r.split()[0] for r in sections["COLUMNS"][1:] if "'" not in r))
    left = dict.fromkeys(random.sample(names, 4), 2)
    columns, rows = [], {next(r.split()[1] for r in sections["ROWS"] if r.split()[0] == "N")}
    for record in sections["COLUMNS"][1:]:
        name, *entries = record.split()
        if "'INTEND'" in entries and "'INTORG'" in columns[-1]:
            columns.pop()
        elif "'MARKER'" in entries or left.get(name):
            columns.append(record)
            if name in left:
                left[name] -= 1
                rows.update(entries[::2])
    sections["COLUMNS"][1:] = columns
    sections["ROWS"][1:] = [r for r in sections["ROWS"][1:] if r.split()[1] in rows]
    for section, records in sections.items():
        if section in ("RHS", "RANGES"):
            records[1:] = [
                r if rows >= set(r.split()[1::2]) else r[:36]
                for r in records[1:]
                if r.split()[1] in rows
            ]
        elif section == "BOUNDS":
            records[1:] = [r for r in records[1:] if r.split()[2] in left]
    return "\n".join([*(line for records in sections.values() for line in records), "ENDATA\n"])


def _write_with_pulp(found, path):
    problem = pulp.LpProblem("plan", pulp.LpMaximize if found.maximise else pulp.LpMinimize)
    x = {
        name: problem.add_variable(name, *_finite(limits), "Integer" if whole else "Continuous")
        for name, (whole, *limits) in found.domains
    }
    problem += pulp.lpSum(c * x[name] for name, c in found.costs)
    for terms, relation, side in found.rows:
        total = pulp.lpSum(c * x[name] for name, c in terms)
        problem += total >= side if relation == ">=" else total <= side
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(path)


def _write_with_pyomo(found, path):
    model, domains = pyo.ConcreteModel(), dict(found.domains)
    x = model.x = pyo.Var(
        list(domains),
        domain=lambda _, name: pyo.Integers if domains[name][0] else pyo.Reals,
        bounds=lambda _, name: _finite(domains[name][1:]),
    )
    sense = pyo.maximize if found.maximise else pyo.minimize
    model.cost = pyo.Objective(expr=sum(c * x[name] for name, c in found.costs), sense=sense)
    model.rows = pyo.ConstraintList()
    for terms, relation, side in found.rows:
        if terms:
            total = sum(c * x[name] for name, c in terms)
            model.rows.add(total >= side if relation == ">=" else total <= side)
    model.write(str(path), io_options={"symbolic_solver_labels": True})


def _finite(limits):
    return tuple(limit if abs(limit) < 1e20 else None for limit in limits)


def _rewritten(path):
    """The file as each solver and modelling tool writes it, in both formats."""
    found, by_highs = highs_reads(path)
    for written in path.with_name("written.lp"), path.with_name("written.mps"):
        option = "--wlp" if written.suffix == ".lp" else "--wmps"
        for write in (
            lambda to: by_highs(str(to)),
            lambda to: scip_reads(path)[1](str(to)),
            lambda to, option=option: glpsol(path, option, to),
            lambda to: _write_with_pulp(found, to),
            lambda to: _write_with_pyomo(found, to),
        ):
            written.unlink(missing_ok=True)
            if found.costs and (write(written), written.exists())[1]:
                yield written.suffix[1:], written.read_text()


def real_files(folder, *, all_of_them):
    """The texts of each format. `all_of_them` adds parts of those in `../shared`."""
    texts = {suffix: [] for suffix in PARSERS}
    for path in sorted((DATA / "models").iterdir()):
        if path.suffix != ".front" and (text := path.read_text(errors="replace")).isascii():
            texts[path.suffix[1:]].append(text)
    parts = [("lp", (DATA / "numbers" / "integer-quantities.lp").read_text())]
    for name in ("miplib", "everyday", "mixed", "continuous", "integers") if all_of_them else ():
        parts += [("lp", path.read_text()) for path in sorted(SHARED.glob(f"{name}/*.lp"))]
        for path in sorted(SHARED.glob(f"{name}/*.mps.gz")):
            parts.append(("mps", gzip.decompress(path.read_bytes()).decode()))
    for seed, (suffix, text) in enumerate(parts):
        text = (_cut_lp if suffix == "lp" else _cut_mps)(text, Random(seed))
        (path := folder / f"part.{suffix}").write_text(text)
        texts[suffix] += [text] * 3
        for kind, written in _rewritten(path):
            texts[kind].append(written)
    return texts


def files_with_sets(suffix):
    """Those with special ordered sets or semi-continuous variables."""
    return [path.read_text() for path in sorted(DATA.glob(f"sets/*.{suffix}"))]


KEYWORDS = {
    "lp": "Max,Min,Maximise,Minimum,Max:,Subject,subject to,Subj to,st,s.t.,st:,such that,Bound,"
    "Bounds,Bnds,Int,Ints,Integer,Integers,Gen,General,Generals,Bin,Bins,Binary,Binaries,Free,"
    "Semi,Semi-continuous,SOS,S1::,S2::,S2,End,Constraints,Continuous,inf,-inf,infinity,free",
    "mps": "NAME,ROW,ROWS,COLUMN,COLUMNS,RHS,RANGE,RANGES,BOUND,BOUNDS,END,ENDATA,OBJSENSE,MAX,"
    "OBJSENSE MAX,N,L,G,E,UP,LO,FX,FR,MI,PL,BV,UI,LI,MARKER,'MARKER','INTORG','INTEND',inf,1e30,"
    "SC,SI,SOS,SETS,S1,S2",
}
_TYPED = "+-*/:<>=.,;\\$ \t\n01e"


def _in_a_line(line, suffix, random):
    at = random.randrange(len(line))
    words = [word.span() for word in re.finditer(r"\S+", line)]
    start, end = random.choice(words)
    edge, typed = random.choice([start, end, at]), random.choice(_TYPED)
    keyword = random.choice(KEYWORDS[suffix].split(","))
    after, last = words[(words.index((start, end)) + 1) % len(words)]
    word = line[start:end]
    within = random.randrange(start, end)
    return random.choice(
        [
            line[:within] + line[within + 1 :],
            line[: within + 1] + line[within:],
            line[:at] + line[at + 1 : at + 2] + line[at] + line[at + 2 :],
            line[:edge] + typed + line[edge:],
            line[:within] + typed + line[within + 1 :],
            line[:start] + line[end:],
            line[:start] + " " * len(word) + line[end:],
            f"{line[:end]} {line[start:]}",
            line[:start].rstrip() + line[start:],
            line[:start] + line[after:last] + line[end:after] + word + line[max(last, end) :],
            line[:start] + "\n" + random.choice(["", " "]) + line[start:],
            line[:start] + keyword + line[end:],
            line[:start] + word[: random.randint(1, 4)] + line[end:],
            line[:start] + random.choice([word.swapcase(), f"-{word}", "0"]) + line[end:],
            random.choice([line.lstrip(), f" {line}", f"    {line}"]),
        ]
    )


def slipped(text, suffix, random):
    """`text` with one slip outside its comments."""
    lines = text.split("\n")
    filled = [i for i, line in enumerate(lines) if line.strip()[:1] not in "\\*"]
    headers = [i for i in filled if not lines[i][0].isspace()] or filled
    i, j = random.choice(random.choice([filled, filled, filled, headers])), random.choice(filled)
    match random.randrange(22):
        case 0:
            del lines[i]
        case 1:
            lines.insert(random.choice([i, j]), lines[i])
        case 2:
            lines.insert(j, lines.pop(i))
        case 3:
            lines[i : i + 2] = [random.choice(["", " "]).join(lines[i : i + 2])]
        case 4:
            lines.insert(i, random.choice(KEYWORDS[suffix].split(",")))
        case 5 if len(headers) > 2:
            first, second, third = sorted(random.sample(headers, 3))
            lines[first:third] = lines[second:third] + lines[first:second]
        case _:
            lines[i] = _in_a_line(lines[i], suffix, random)
    return "\n".join(lines)
