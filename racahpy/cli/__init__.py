"""The ``racahpy`` command.

A subcommand is a module ``_<name>.py`` with ``HELP`` (one line), ``EXAMPLES`` (command lines, one
a line), ``add_arguments(parser)`` and ``run(options) -> int``. It imports its layer inside ``run``.
"""

from __future__ import annotations

import argparse
import difflib
import importlib
import io
import os
import pkgutil
import re
import sys
import textwrap
from collections.abc import Sequence
from types import ModuleType
from typing import NoReturn

from racahpy._version import __version__

__all__ = ["main"]

_FIRST_IN_HELP = "simplify", "verify", "rules", "harmonic"

_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141  # the last two as a shell reports signals


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code.

    >>> main(["--version"])
    racahpy ...
    0
    """
    digits = sys.get_int_max_str_digits()
    try:
        sys.set_int_max_str_digits(0)  # exact results are often longer than Python prints
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        code = _run(sys.argv[1:] if arguments is None else arguments)
        if sys.stdout is not None:
            sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return _PIPE_CLOSED
    except Exception as error:
        if os.environ.get("RACAHPY_DEBUG"):
            raise
        print("racahpy: error:", *_explain(error).split(), file=sys.stderr)
        try:
            sys.stdout.flush()
        except (OSError, AttributeError):
            _drop_output()
        return _BAD_INPUT
    finally:
        sys.set_int_max_str_digits(digits)


def _drop_output() -> None:
    """Python flushes standard output at exit, and would report the same failure again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def _explain(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror if error.filename is None else f"{error.filename}: {error.strerror}"
    if isinstance(error, ValueError | OSError | ImportError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, RecursionError):
        return "the expression is nested too deeply"
    return (
        f"unexpected {type(error).__name__} ({str(error)[:200]}); "
        "set RACAHPY_DEBUG=1 to see where it arose"
    )


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see '{self.prog} --help'")


def _run(arguments: Sequence[str]) -> int:
    first = arguments[0] if arguments else ""
    modules = {} if first == "--version" else _commands(first)
    if first not in modules and (near := difflib.get_close_matches(first, modules, 1)):
        raise ValueError(f"there is no command {first!r}; did you mean {near[0]}?")
    parser = _parser(modules)
    try:
        options, rest = parser.parse_known_args(list(map(_shield, arguments)))
    except SystemExit:  # after --help or --version
        return 0
    if rest:
        advice = "" if rest[0].startswith("--") else " (put an expression or a list in quotes)"
        parser.prog += f" {first}"
        parser.error(f"unrecognised arguments: {' '.join(rest)}{advice}")
    return options.run(options)


def _shield(argument: str) -> str:
    """Keep argparse from taking an expression such as -SixJ(...) for an option."""
    is_expression = re.match(r"-[^-]", argument) and not re.fullmatch(r"-h|-\d+", argument)
    return f" {argument}" if is_expression else argument


def _commands(first: str = "") -> dict[str, ModuleType]:
    """The subcommands; only the one that the first argument names, if it names one."""
    present = [module.name[1:] for module in pkgutil.iter_modules(__path__)]
    names = [first] if first in present else dict.fromkeys([*_FIRST_IN_HELP, *present])
    modules = {x: importlib.import_module(f"{__name__}._{x}") for x in names if x in present}
    return {x: module for x, module in modules.items() if hasattr(module, "HELP")} or _commands()


def _parser(modules: dict[str, ModuleType]) -> argparse.ArgumentParser:
    examples = {name: _lines(module.EXAMPLES) for name, module in modules.items()}
    parser = _Parser(
        prog="racahpy",
        description="Racah algebra, Wigner functions and SO(5) harmonics.",
        epilog=_epilog([lines[0] for lines in examples.values()]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"racahpy {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, module in modules.items():
        command = commands.add_parser(
            name,
            help=module.HELP,
            description=textwrap.fill(module.HELP, 78),
            epilog=_epilog(examples[name]),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _lines(examples: str | Sequence[str]) -> list[str]:
    lines = examples.splitlines() if isinstance(examples, str) else examples
    return [line.strip() for line in lines if line.strip()]


def _epilog(examples: Sequence[str]) -> str:
    return "\n  ".join(["examples:", *examples])
