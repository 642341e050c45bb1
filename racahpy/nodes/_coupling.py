"""The coupling coefficients as nodes: 3j, 6j and 9j symbols and Clebsch-Gordan coefficients."""

from __future__ import annotations

from typing import Any, ClassVar

from sympy import Expr

from racahpy.coefficients import _symbols as exact
from racahpy.nodes import _printing as show
from racahpy.nodes._base import Node
from racahpy.nodes._numeric import on_arrays


class Coupling(Node):
    """A real coefficient, printed as an array unless it says otherwise."""

    is_abstract = True
    is_real = True
    _brackets: ClassVar[tuple[str, str, str]] = "Bmatrix", "{", "}"

    def _eval_expand_func(self, **hints: Any) -> Expr:
        from racahpy.nodes._toolbox._closed_forms import closed_form_cases

        cases = closed_form_cases(self)
        return self if cases is None else cases

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return show.tex_power(show.tex_array(printer, self.args, self._brackets[0]), exp)

    def _pretty(self, printer: Any) -> Any:
        return show.picture_array(printer, self.args, *self._brackets[1:])


class ThreeJ(Coupling):
    """``ThreeJ(j1, j2, j3, m1, m2, m3)`` is Wigner's 3j symbol, with its arguments by rows.

    >>> import racahpy as rp
    >>> rp.ThreeJ(1, 1, 2, 1, -1, 0)
    sqrt(30)/30
    >>> j = rp.momenta("j")
    >>> rp.ThreeJ(j, 1, 1.5, 0.5, 0, -0.5)
    ThreeJ(j, 1, 3/2, 1/2, 0, -1/2)
    """

    nargs = 6
    triads = ((0, 1, 2),)
    pairs = (0, 3), (1, 4), (2, 5)
    balance = (3, 1), (4, 1), (5, 1)
    kernel = staticmethod(exact.three_j_doubled)
    _imp_ = on_arrays(exact.three_j_doubled)
    _brackets = "pmatrix", "(", ")"


class ClebschGordan(Coupling):
    """``ClebschGordan(j1, m1, j2, m2, j, m)`` is <j1 m1 j2 m2 | j m>, in Condon-Shortley phase.

    >>> import racahpy as rp
    >>> rp.ClebschGordan(0.5, -0.5, 0.5, 0.5, 0, 0)
    -sqrt(2)/2
    """

    nargs = 6
    triads = ((0, 2, 4),)
    pairs = (0, 1), (2, 3), (4, 5)
    balance = (1, 1), (3, 1), (5, -1)
    kernel = staticmethod(exact.clebsch_gordan_doubled)
    _imp_ = on_arrays(exact.clebsch_gordan_doubled)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        first, second, total = (show.tex_list(printer, self.args[n : n + 2]) for n in (0, 2, 4))
        text = rf"\left\langle {first};\,{second} \middle| {total} \right\rangle"
        return show.tex_power(text, exp)

    def _pretty(self, printer: Any) -> Any:
        first, second, total = (show.picture_list(printer, self.args[n : n + 2]) for n in (0, 2, 4))
        left, right = "\u27e8\u27e9" if printer._use_unicode else "<>"
        return show.beside(left, first, "; ", second, " | ", total, right)


class SixJ(Coupling):
    """``SixJ(j1, j2, j3, j4, j5, j6)`` is Wigner's 6j symbol, with its arguments by rows.

    >>> import racahpy as rp
    >>> rp.SixJ(2, 2, 2, 2, 2, 2)
    -3/70
    """

    nargs = 6
    triads = (0, 1, 2), (0, 4, 5), (3, 1, 5), (3, 4, 2)
    kernel = staticmethod(exact.six_j_doubled)
    _imp_ = on_arrays(exact.six_j_doubled)


class NineJ(Coupling):
    """``NineJ(j1, ..., j9)`` is Wigner's 9j symbol, with its arguments by rows.

    >>> import racahpy as rp
    >>> rp.NineJ(1, 1, 1, 1, 1, 1, 1, 1, 0)
    1/18
    """

    nargs = 9
    triads = (0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8)
    kernel = staticmethod(exact.nine_j_doubled)
    _imp_ = on_arrays(exact.nine_j_doubled)
