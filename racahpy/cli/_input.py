"""Expressions from the command line or from standard input."""

from __future__ import annotations

import argparse
import codecs
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from sympy import Expr

from racahpy.algebra._text._parse import parse_together
from racahpy.algebra._text._sizes import TEXT_LENGTH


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
    if texts.count("-") > 1:
        raise ValueError("only one expression can come from standard input")
    # A leading blank is what keeps argparse from reading -x*y as an option.
    typed = [text[1:] if text.startswith(" -") else text for text in texts]
    found = parse_together(
        [_standard_input() if text == "-" else text for text in typed],
        symbols,
        getattr(options, "integer", ()),
    )
    if not all(isinstance(x, Expr) for x in found):
        raise ValueError("expected an expression, not an equation or a condition")
    return found


def _standard_input() -> str:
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
