"""The `ctower` command."""

from ctcore.cli.program import main

__all__ = ["main"]
