"""Runs the examples of a Markdown page, in order, in a folder that holds `examples/`.

In a `console` block each `$` line is a command, and what follows is its output, in which `...`
stands for any text. A command must exit with 0 unless it ends in `# exit status N`. A `python`
block is a script. A block after `<!-- file: NAME -->` is saved as that file.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import EXAMPLES

BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
_FIGURES = re.compile(r"\d+\.\d+ s\b")


def _matches(shown, printed):
    """Times differ from run to run."""
    shown, printed = (_FIGURES.sub("T s", text) for text in (shown, printed))
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    return doctest.OutputChecker().check_output(shown, printed, flags)


def run_examples(page, folder, python=sys.executable):
    """Returns the number of commands and scripts that ran."""
    shutil.copytree(EXAMPLES, folder / "examples")
    path = os.pathsep.join([str(Path(python).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "COLUMNS": "100", "PYTHONUNBUFFERED": "1"}

    def run(command, status=0):
        done = subprocess.run(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        assert done.returncode == status, f"{command[-1]}\n{done.stdout}"
        return done.stdout

    count = 0
    for name, language, body in BLOCK.findall(page.read_text()):
        if name:
            (folder / name).write_text(body)
        elif language == "python":
            run([python, "-c", body])
            count += 1
        elif language == "console":
            for command, shown in _COMMAND.findall(body):
                status = re.search(r"# exit status (\d+)$", command)
                printed = run(["bash", "-c", command], int(status[1]) if status else 0)
                assert not shown.strip() or _matches(shown, printed), f"{command}\n{printed}"
                count += 1
    return count
