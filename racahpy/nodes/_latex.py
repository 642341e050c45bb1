"""LaTeX as in a textbook, for the parts of an expression that nodes cannot print themselves."""

from __future__ import annotations

import re
from typing import Any

from sympy import Symbol, conjugate
from sympy.printing.latex import LatexPrinter

from racahpy.nodes._angular import Angular
from racahpy.nodes._printing import primed_latex

# SymPy turns some names into macros that need amssymb or mathrsfs.
_LETTERS = re.compile(r"\\(eth|beth|gimel|daleth|mho|hslash|varkappa|digamma)(?![a-zA-Z])")
_SPECIAL = re.compile(r"(?<!\\)[%#&$]")


def _portable(name: str) -> str:
    name = name.replace(r"\mathscr", r"\mathcal").replace(r"\mathfrak", r"\mathrm")
    return _SPECIAL.sub(r"\\\g<0>", _LETTERS.sub(r"\\mathrm{\1}", name))


class TextbookPrinter(LatexPrinter):
    """SymPy's printer, with stars for conjugates and with primes that can take a power."""

    def _print_Symbol(self, expr: Symbol, style: str = "plain") -> str:
        return (style == "plain" and primed_latex(expr, self)) or super()._print_Symbol(expr, style)

    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        return _portable(super()._deal_with_super_sub(string, style))

    def _hprint_Function(self, func: str) -> str:
        return _portable(super()._hprint_Function(func))

    def _print_conjugate(self, expr: conjugate, exp: str | None = None) -> str:
        if isinstance(expr.args[0], Angular):
            return expr.args[0]._latex(self, exp, star=True)
        return super()._print_conjugate(expr, exp)


def latex(expr: Any, **settings: Any) -> str:
    r"""SymPy's ``latex``, with a star on a conjugated D or Y and with primes kept everywhere.

    The result compiles with ``amsmath`` alone.

    >>> import racahpy as rp
    >>> l, m = rp.momenta("l1'", integer=True), rp.projections("m")
    >>> print(rp.latex(l**2 * rp.Ylm(l, m, *rp.angles("theta phi")).conjugate()))
    {l'_{1}}^{2} Y^{*}_{{l'_{1}}\,m}\left(\theta, \phi\right)
    """
    return TextbookPrinter(settings).doprint(expr)
