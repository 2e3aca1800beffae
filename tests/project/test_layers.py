"""The import rules between the rooms, and the lazy public names."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest
from support import ROOT

import pbproof

# From the top down. A room may import those on later lines, and none on its own.
LEVELS = """
    tools.cli
    tools.report solvers
    tools.verify tools.explain solvers.parallel
    tools.lint tools.export tools.convert tools.trim tools.stats tools.graph solvers.portfolio
    tools.check tools.dependencies ENGINES
    tools.replay solvers.engines
    solvers.certificate
    solvers.presolve
    solvers.rows
    solvers.search tools
    proof veripb display
    readers kernel outputs
    bounds hints
    model highs files scratch
    pace
    diagnostics memory budget grammars
""".replace("ENGINES", " ".join(f"solvers.engines.{name}" for name in ("sat", "lp", "mip", "pb")))
LEVEL = {room: n for n, line in enumerate(LEVELS.splitlines()) for room in line.split()}
ONLY = {"kernel": {"model", "budget", "pace"}}
ENTRY_POINTS = {"pbproof.__init__", "pbproof.__main__"}


def room_of(module):
    """The innermost room that holds a module of ours, and None for any other."""
    rooms = (room for room in LEVEL if f"{module}.".startswith(f"pbproof.{room}."))
    return max(rooms, key=len, default=None)


def modules():
    for folder in "pbproof", "grammars", "solvers", "tools":
        for path in sorted((ROOT / folder).rglob("*.py")):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
            yield (name if folder == "pbproof" else f"pbproof.{name}"), path.read_text()


def imports(source):
    """The modules that `source` imports, in functions too, or reaches through a public name."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            for alias in node.names:
                home = pbproof._HOMES.get(alias.name) if node.module == "pbproof" else None
                yield home or f"{node.module}.{alias.name}"
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "pbproof":
            yield pbproof._HOMES.get(node.attr, f"pbproof.{node.attr}")


def may_import(user, used):
    apart = {user.split(".")[0], used.split(".")[0]} == {"tools", "solvers"} and user != "tools.cli"
    return user == used or (
        LEVEL[user] < LEVEL[used] and not apart and used in ONLY.get(user, LEVEL)
    )


def violations(name, source):
    used = {found: room for found in imports(source) if (room := room_of(found))}
    return [f"{name} -> {x}" for x, room in used.items() if not may_import(room_of(name), room)]


def test_each_room_imports_only_those_below_it():
    checked = [(name, source) for name, source in modules() if name not in ENTRY_POINTS]
    assert {room_of(name) for name, _ in checked} == set(LEVEL)
    assert [found for module in checked for found in violations(*module)] == []


def test_no_files_import_each_other_in_a_circle():
    sources = {name.removesuffix(".__init__"): source for name, source in modules()}
    del sources["pbproof"]

    def file_of(found):
        return found if found in sources else found.rpartition(".")[0]

    graph = {name: set(map(file_of, imports(source))) - {name} for name, source in sources.items()}
    assert set(TopologicalSorter(graph).static_order()) >= set(sources)


def test_the_kernel_imports_no_library():
    used = {x for name, text in modules() if room_of(name) == "kernel" for x in imports(text)}
    assert {found.split(".")[0] for found in used} - sys.stdlib_module_names == {"pbproof"}


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("tools.verify", "def f():\n import pbproof.solvers.search.boxes"),
        ("tools.verify", "from pbproof import solve"),
        ("tools.verify", "pbproof.solve(x)"),
        ("solvers.engines.lp.tree", "from pbproof.solvers.engines.sat import oracle"),
        ("solvers.search.archive", "from pbproof.solvers.certificate import part"),
        ("tools.convert", "from pbproof.tools.lint import general"),
        ("kernel.rules", "from pbproof.files import decode"),
    ],
)
def test_the_rules_see_a_wrong_import(name, source):
    assert violations(f"pbproof.{name}", source)


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import pbproof", "pbproof.model.instance argparse lark"),
        ("from pbproof import verify", "pbproof.solvers pysat pysolvers highspy"),
        (
            "from pbproof.tools.cli.app import run; run(['--help'])",
            "numpy networkx highspy pysat plotly distributed greenlet",
        ),
    ],
)
def test_imports_are_lazy(code, unwanted):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert set(loaded) & set(unwanted.split()) == set()


def test_public_names_exist_for_python_and_for_type_checkers():
    tree = ast.parse((ROOT / "pbproof" / "__init__.py").read_text())
    declared = {
        alias.asname: node.module
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if alias.asname
    }
    assert declared == pbproof._HOMES
    assert not set(declared) & {path.stem for path in (ROOT / "pbproof").iterdir()}
    for name in pbproof.__all__:
        assert getattr(pbproof, name).__doc__, name
