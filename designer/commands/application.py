"""The command line's table of commands, and how a refusal ends the process."""

import io
import os
import sys
from typing import Annotated

import typer

from designer.commands import comparing, files, solving
from projects.version import VERSION
from solvers.errors import InputError

REFUSED = 2

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (solving.run, solving.analyze, comparing.compare, files.show, files.report, files.convert):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"kingpost {VERSION}")
        raise typer.Exit


@app.callback()
def kingpost(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """A workbench for engineering design. Alone, or with a study or model file, it opens the window."""


def execute(arguments: list[str]) -> int:
    """Run one command. The exit status is 0 for an answer, 1 for none, and 2 for refused input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="kingpost")
    except SystemExit as ending:
        return int(ending.code or 0)
    except InputError as error:
        print(f"kingpost: {error}", file=sys.stderr)
        return REFUSED
    except MemoryError:
        print("kingpost: There is not enough memory for this model with these options.", file=sys.stderr)
        return REFUSED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
