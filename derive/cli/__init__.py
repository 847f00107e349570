"""The `derive` command. Each command imports what it needs only when it runs."""

from derive.cli.commands.app import main

__all__ = ["main"]
