"""Guards: nodes that are 1 where quantum numbers are allowed and 0 elsewhere."""

from __future__ import annotations

from typing import Any

from sympy import Expr

from racahpy.coefficients._halves import is_projection, is_triad
from racahpy.coefficients._signed_root import ZERO, SignedRoot
from racahpy.nodes import _printing as show
from racahpy.nodes._base import Node
from racahpy.nodes._numeric import on_arrays

_ONE = SignedRoot(1)


class Guard(Node):
    """A node whose only values are 0 and 1."""

    is_abstract = True
    is_guard = True
    is_integer = True
    is_nonnegative = True

    def _eval_power(self, exponent: Expr) -> Expr | None:
        return self if exponent.is_positive else None


class Triad(Guard):
    """``Triad(a, b, c)`` is 1 if the three momenta can couple, and 0 otherwise.

    They can if they obey the triangle rule and their sum is whole.

    >>> import racahpy as rp
    >>> rp.Triad(1, 1, 2), rp.Triad(1, 1, 3), rp.Triad(1, 1, 0.5)
    (1, 0, 0)
    """

    nargs = 3
    triads = ((0, 1, 2),)
    kernel = staticmethod(lambda a, b, c: _ONE if is_triad(a, b, c) else ZERO)
    _imp_ = on_arrays(kernel)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        inside = show.tex_list(printer, self.args, r"\;")
        return show.tex_power(rf"\left\{{{inside}\right\}}", exp)

    def _pretty(self, printer: Any) -> Any:
        return show.bracketed(show.picture_list(printer, self.args), "{", "}")


class Projection(Guard):
    """``Projection(j, m)`` is 1 if m is one of -j, -j + 1, ..., j, and 0 otherwise.

    >>> import racahpy as rp
    >>> rp.Projection(1.5, -0.5), rp.Projection(1.5, 1), rp.Projection(1, 2)
    (1, 0, 0)
    """

    nargs = 2
    pairs = ((0, 1),)
    kernel = staticmethod(lambda j, m: _ONE if is_projection(j, m) else ZERO)
    _imp_ = on_arrays(kernel)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        j, m = (show.tex(printer, x) for x in self.args)
        return show.tex_power(rf"\left[{m} \in {j}\right]", exp)

    def _pretty(self, printer: Any) -> Any:
        gap = " \N{ELEMENT OF} " if printer._use_unicode else " in "
        return show.bracketed(show.picture_list(printer, self.args[::-1], gap), "[", "]")
