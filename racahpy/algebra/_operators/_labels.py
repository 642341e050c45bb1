"""Quantum numbers, labels and names: how they are checked and how they are printed."""

from __future__ import annotations

import re
from numbers import Integral
from typing import Any

from sympy import AtomicExpr, Basic, Expr, Symbol

from racahpy.nodes._base import _exact_symbolic, as_expression, doubled_or_none, halved
from racahpy.nodes._latex import latex
from racahpy.nodes._printing import tex

_LIKE_A_SYMBOL = re.compile(r"[A-Za-z]+[0-9]*(_[A-Za-z0-9]+)?")
_ESCAPES = {x: "\\" + x for x in "#$%&_{} "} | {
    "\\": r"\backslash{}",
    "^": r"{\wedge}",
    "~": r"{\sim}",
    "<": "{<}",
    ">": "{>}",
}


class Text(AtomicExpr):
    """A name inside an expression. Unlike a symbol it is not free, so nothing gives it a value."""

    __slots__ = ("name",)
    name: str
    is_commutative = True
    is_number = False

    def __new__(cls, name: str) -> Text:
        text = super().__new__(cls)
        text.name = name
        return text

    def __getnewargs__(self) -> tuple[str]:
        return (self.name,)

    def _hashable_content(self) -> tuple[str]:
        return (self.name,)

    def _sympystr(self, printer: Any) -> str:
        return repr(self.name)

    _sympyrepr = _sympystr

    def _latex(self, printer: Any) -> str:
        return tex_name(self.name, printer)


def quantum_number(x: Any) -> Expr:
    """An exact multiple of 1/2, or an expression."""
    doubled = doubled_or_none(x)
    return _exact_symbolic(x) if doubled is None else halved(doubled)


def label(x: Any) -> Basic:
    """Text stays text, and is never read as a formula."""
    if isinstance(x, str):
        return Text(x)
    return x if isinstance(x, Text) else as_expression(x, "a label that is not text")


def part_name(x: Any) -> str:
    """The name of a part. The number 1 and the text "1" are the same name."""
    if not isinstance(x, str | Integral | Symbol):
        raise TypeError(f"the name of a part must be text or a whole number, not {x!r}")
    return str(x)


def tex_name(name: str, printer: Any) -> str:
    """A name in LaTeX: as a symbol if it looks like one, else letter by letter."""
    if _LIKE_A_SYMBOL.fullmatch(name):
        return tex(printer, Symbol(name))
    letters = (_ESCAPES.get(x, x) if x.isprintable() else r"\ " for x in name)
    return rf"\mathrm{{{''.join(letters)}}}"


def tex_labels(items: Any, printer: Any) -> str:
    """Labels and quantum numbers side by side, with commas unless all are symbols."""
    gap = r"\," if all(x.is_Symbol for x in items) else ", "
    return gap.join(tex(printer, x) for x in items)


class Displayed:
    """What SymPy's printers and Jupyter need, for a class with ``_latex`` and ``__repr__``."""

    # Indexing would otherwise make Python take the object for an endless sequence.
    __iter__ = None
    __array_ufunc__ = None

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {latex(self)}$"
