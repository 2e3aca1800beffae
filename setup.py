"""Lists the packages, and compiles the hot loops where there is a C compiler.

A module is compiled if a `.pxd` file beside it gives its C types. If that starts with `# flags:`,
the rest of the line adds to the compiler's. Two environment variables change the build:

- `PBPROOF_COMPILE` is a pattern for the names of the modules to compile; `none` leaves all of them
  plain Python.
- `PBPROOF_BUILD=checked` turns on all run-time checks, whatever a module says, and
  `PBPROOF_BUILD=asan` adds AddressSanitizer. Both are for tests, and build in `build/<that name>`.
"""

import os
import re
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

LAYERS = {
    "pbproof": "pbproof",
    "grammars": "pbproof.grammars",
    "solvers": "pbproof.solvers",
    "tools": "pbproof.tools",
}
BUILD = os.environ.get("PBPROOF_BUILD", "")
BUILD_FLAGS = {
    "": "",
    # The C compiler looks for overflow, since Cython's own check passes over `array[i] += x`.
    "checked": "-O0 -fno-wrapv -ftrapv",
    # greenlet copies stacks, which must therefore have no guard zones.
    "asan": "-O0 -g1 -fsanitize=address --param=asan-stack=0",
}[BUILD].split()
STAGE = Path("build", BUILD, "cython")
FLAGS = re.compile(r"# flags: (.+)")
SHARED = "pbproof._cython"
"""Cython's own support code, built once instead of into each module."""
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "auto_pickle": False,
    "binding": False,
    "show_performance_hints": False,
    "nonecheck": BUILD == "checked",
}
CORES = os.cpu_count() or 1


def dotted(path: Path) -> str:
    return ".".join([LAYERS[path.parts[0]], *path.parts[1:]])


def files(pattern: str) -> list[Path]:
    return sorted(path for layer in LAYERS for path in Path(layer).rglob(pattern))


def staged(path: Path) -> Path:
    """Its place in the installed layout, the only one in which Cython resolves `cimport`."""
    return STAGE.joinpath(*dotted(path.parent).split("."), path.name)


def with_checks(text: bytes) -> bytes:
    """Leaves `wraparound=False`, with which a negative index into an array is out of bounds."""
    text = re.sub(rb"\b(boundscheck|initializedcheck)=False", rb"\1=True", text)
    return re.sub(rb" noexcept\b", b"", text)


def stage(path: Path) -> None:
    copy, text = staged(path), path.read_bytes()
    text = with_checks(text) if BUILD == "checked" else text
    copy.parent.mkdir(parents=True, exist_ok=True)
    if not copy.exists() or copy.read_bytes() != text:
        copy.write_bytes(text)


def extensions() -> list[Extension]:
    wanted = os.environ.get("PBPROOF_COMPILE", "*")
    sources = {dotted(p.with_suffix("")): p.with_suffix(".py") for p in files("*.pxd")}
    sources = {name: path for name, path in sources.items() if fnmatch(name, wanted)}
    if sources:
        sources[SHARED] = Path("pbproof", "_cython.c")
    return [
        Extension(name, [str(staged(path))], extra_compile_args=flags(path.with_suffix(".pxd")))
        for name, path in sources.items()
    ]


def flags(types: Path) -> list[str]:
    if sys.platform == "win32":
        return []
    extra = FLAGS.match(types.read_text()) if types.exists() else None
    return ["-O2", "-g0", "-w", *(extra[1].split() if extra else ()), *BUILD_FLAGS]


class Build(build_ext):
    """Compiles every module or none: compiled ones call each other's C functions."""

    def initialize_options(self) -> None:
        super().initialize_options()
        self.parallel = CORES

    def build_extensions(self) -> None:
        if not self.has_compiler():
            print("pbproof: no C compiler, so it will run as plain Python", file=sys.stderr)
            self.extensions.clear()
            return
        from Cython.Build import cythonize

        print(f"pbproof: compiling the hot loops on {CORES} cores", file=sys.stderr)
        for path in files("__init__.py") + files("*.pxd"):
            stage(path)
            stage(path.with_suffix(".py"))
        translated = cythonize(
            self.extensions,
            include_path=[str(STAGE)],
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED,
            nthreads=CORES if sys.platform == "linux" else 0,
            quiet=True,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
        super().build_extensions()

    def has_compiler(self) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            (probe := Path(folder, "probe.c")).write_text("#include <Python.h>\n")
            try:
                self.compiler.compile([str(probe)], folder)
            except (CCompilerError, ExecError, PlatformError, OSError):
                return False
        return True

    def get_source_files(self) -> list[str]:
        return []  # they are staged copies of files that a source archive has anyway


setup(
    packages=[dotted(path.parent) for path in files("__init__.py")],
    ext_modules=extensions(),
    cmdclass={"build_ext": Build},
    options={"build": {"build_base": str(STAGE.parent)}},
)
