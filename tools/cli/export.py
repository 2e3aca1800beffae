"""`pbproof export`."""

import sys
from argparse import ArgumentParser

import pbproof
from pbproof.outputs import check_outputs
from pbproof.readers import read_stated
from pbproof.tools.cli import options
from pbproof.tools.cli.output import print_description


def add_options(parser: ArgumentParser) -> None:
    options.instance_argument(parser)
    options.output_option(parser, "The file to write: LP, or OPB or MCNF by its extension.")


def export(instance: str, *, output: str, round_floats: bool | None) -> None:
    """Write the model as pbproof understood it."""
    check_outputs([instance], [output])
    stated = read_stated(instance, round_floats)
    print_description(stated)
    format = pbproof.export(stated, output)
    print(f"wrote {output} as {format}", file=sys.stderr if output == "-" else sys.stdout)
