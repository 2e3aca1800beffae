"""The parameters of the public functions and classes, and the commands' options, as plain data.

`python signatures.py signatures` and `python signatures.py options` print a release's files.
"""

import inspect
from importlib import import_module

from pbproof.tools.cli.app import COMMANDS, command_parser

MODULES = ("pbproof", "pbproof.proof.ast", "pbproof.proof.build")


def parameters(function):
    """Each is its name, its kind and its default; None where there is none."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def resolve(name):
    module, _, path = name.partition(":")
    found = import_module(module)
    for part in path.split("."):
        found = getattr(found, part)
    return found


def signatures():
    """By `module:name`: the parameters, or None for what cannot be called."""
    found = {}
    for module in map(import_module, MODULES):
        for name in getattr(module, "__all__", None) or vars(module):
            value = getattr(module, name)
            own = getattr(value, "__module__", "").startswith(module.__name__)
            if name.startswith("_") or not (own or name.isupper()):
                continue
            members = vars(value) if inspect.isclass(value) else ()
            for path in [name, *(f"{name}.{each}" for each in members if each[0] != "_")]:
                member = resolve(key := f"{module.__name__}:{path}")
                found[key] = parameters(member) if callable(member) else None
    return found


def options():
    """By command: each option or argument, and whether it takes a value."""
    return {
        command: [
            [name, action.nargs != 0]
            for action in command_parser(command)._actions
            for name in action.option_strings or [action.metavar]
        ]
        for command in COMMANDS
    }


if __name__ == "__main__":
    import json
    import sys

    found = {"signatures": signatures, "options": options}[sys.argv[1]]()
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in found.items())
    print("{\n" + ",\n".join(lines) + "\n}")
