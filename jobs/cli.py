"""The `moo` command. It imports only the chosen command's module, so it starts quickly."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import moo
from moo.errors import InputError, unknown

from ._support.console import print_plainly, say
from ._support.files import StorageError

# Name: its module in `moo.jobs.commands`, and what it does.
COMMANDS = {
    "run": ("run", "run a sweep, or what is missing of it"),
    "list": ("list_names", "list the algorithms, problems, experiments and indicators"),
    "status": ("status", "count the done, failed and missing runs of a folder"),
    "merge": ("merge", "join results folders, such as the parts of a sweep"),
    "compact": ("compact", "merge the small files of a folder's tables"),
    "verify": ("verify", "do a sample of a folder's runs again, and compare"),
    "compare": ("compare", "compare algorithms, with significance tests"),
    "report": ("report", "write a self-contained HTML report"),
    "explore": ("explore", "write an HTML page on which to choose a design"),
    "export": ("export", "give the non-dominated designs as CSV, Excel or Parquet"),
    "query": ("query", "run SQL on the tables of a folder"),
    "ui": ("ui", "serve the MLflow UI for a folder"),
    "sync": ("sync", "copy to MLflow what it lacks"),
    "score": ("score", "print the indicators of a file of points"),
    "import": ("import_runs", "add other tools' results to a folder"),
}
SOME_FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    print_plainly()
    if argv is None:  # the process is ours
        _collect_garbage_seldom()
    try:
        status = _run_command(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except InputError as error:
        say(f"error: {error}")
        return BAD_INPUT
    except StorageError as error:
        say(f"error: {error}")
        return SOME_FAILED
    except KeyboardInterrupt:
        say("Interrupted. What was finished is saved.")
        return INTERRUPTED
    except BrokenPipeError:  # as in `moo list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    return status


def _collect_garbage_seldom() -> None:
    """Importing numba and Hydra makes many lasting objects, and scanning them is wasted time."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _run_command(words: list[str]) -> int:
    if not words or words[0].startswith("-"):
        overview = _overview()
        overview.parse_args(words)
        overview.print_help()
        return 0
    if words[0] not in COMMANDS:
        raise unknown("command", words[0], COMMANDS)
    module, purpose = COMMANDS[words[0]]
    command = import_module(f"moo.jobs.commands.{module}")
    parser = argparse.ArgumentParser(
        prog=f"moo {words[0]}",
        description=purpose,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    command.add_arguments(parser)
    return int(command.run(parser.parse_intermixed_args(words[1:])))


def _overview() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<9}{purpose}" for name, (_, purpose) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="moo",
        usage="moo COMMAND [--help] ...",
        description=f"Experiments in multi-objective optimization.\n\ncommands:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"moosweep {moo.__version__}")
    return parser
