"""Expressions from the command line or from standard input."""

from __future__ import annotations

import argparse
import codecs
import importlib
import sys
from collections.abc import Iterable, Mapping
from typing import Any


def add_expression_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that ``read_expressions`` obeys."""
    parser.add_argument(
        "--integer",
        metavar="NAMES",
        action="append",
        default=[],
        help='names that stand for whole numbers, such as "l L"; others may be half-integers',
    )


def read_expressions(
    options: argparse.Namespace,
    *texts: str,
    symbols: Iterable[Any] | Mapping[str, Any] = (),
) -> list[Any]:
    """One expression for each text, where ``-`` is standard input.

    A name is the same symbol in all of them. ``symbols`` is as for ``parse``: symbols to reuse,
    or a mapping from names to what they stand for.
    """
    from racahpy.algebra._text._parse import parse_together

    if texts.count("-") > 1:
        raise ValueError("only one expression can come from standard input")
    # A leading blank is what keeps argparse from reading -x*y as an option.
    typed = [text[1:] if text.startswith(" -") else text for text in texts]
    return parse_together(
        [_standard_input() if text == "-" else text for text in typed],
        symbols,
        " ".join(getattr(options, "integer", ())),
        load_more_nodes=_import_higher_layers,
    )


def _import_higher_layers() -> None:
    for layer in ("so5", "oscillator"):
        importlib.import_module(f"racahpy.{layer}")


def _standard_input() -> str:
    from racahpy.algebra._text._sizes import TEXT_LENGTH

    if sys.stdin is None:
        raise ValueError("standard input is closed")
    most = 4 * TEXT_LENGTH.value + 4  # bytes: a character takes four at most
    data = sys.stdin.buffer.read(most + 1)
    if len(data) > most:
        TEXT_LENGTH.check(len(data), "the length of standard input so far")
    # Windows PowerShell redirects to UTF-16.
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = "UTF-16" if wide else "UTF-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise ValueError(
            f"standard input is not {encoding} text (byte {error.start + 1}); save it as UTF-8"
        ) from None
