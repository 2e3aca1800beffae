"""The command line."""

from pbproof.tools.cli.app import main

__all__ = ["main"]
