"""Racah's W and C and Gaunt's coefficient, each defined by the basic nodes."""

from __future__ import annotations

from typing import Any

import mpmath
from sympy import Basic, Expr, S, pi, sqrt

from racahpy.nodes import _printing as show
from racahpy.nodes._angular import Harmonic, Ylm
from racahpy.nodes._base import Node
from racahpy.nodes._coupling import SixJ, ThreeJ
from racahpy.nodes._guards import Projection


class Unfolding(Node):
    """A node that takes all its values from ``unfold``."""

    is_abstract = True

    @classmethod
    def _imp_(cls, *args: Any) -> Any:
        from racahpy.nodes._lambdify import unfolded_function

        is_precise = any(isinstance(x, mpmath.mpf | mpmath.mpc) for x in args)
        kind: Any = cls  # mypy takes a class with __hash__ for unhashable
        value = unfolded_function(kind, len(args), is_precise)(*args)
        is_complex = cls is RacahC or any(_has_imaginary_part(x) for x in args)
        return value if is_complex else value.real


def _has_imaginary_part(x: Any) -> bool:
    imaginary = getattr(x, "imag", 0) != 0
    return bool(imaginary.any() if hasattr(imaginary, "any") else imaginary)


class Coefficient(Unfolding):
    """A real coefficient of six quantum numbers, printed as a letter with arguments."""

    is_abstract = True
    nargs = 6
    is_real = True
    _letters = "", ""  # in LaTeX and in a terminal
    _first_group = 3

    @classmethod
    def eval(cls, *args: Expr) -> Expr | None:
        if all(x.is_Rational for x in args):
            return cls(*args, evaluate=False).unfold().expand()
        return None

    def _groups(self) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
        return self.args[: self._first_group], self.args[self._first_group :]

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        inside = r";\,".join(show.tex_list(printer, group) for group in self._groups())
        return show.tex_power(rf"{self._letters[0]}\left({inside}\right)", exp)

    def _pretty(self, printer: Any) -> Any:
        first, second = (show.picture_list(printer, group) for group in self._groups())
        inside = show.bracketed(show.beside(first, "; ", second), "(", ")")
        return show.beside(self._letters[1], inside)


class RacahW(Coefficient):
    """``RacahW(a, b, c, d, e, f)`` is W(abcd; ef) = (-1)**(a + b + c + d) SixJ(a, b, e, d, c, f).

    >>> import racahpy as rp
    >>> rp.RacahW(0.5, 0.5, 1, 1, 1, 0.5)
    1/3
    """

    triads = (0, 1, 4), (2, 3, 4), (0, 2, 5), (1, 3, 5)
    _letters = "W", "W"
    _first_group = 4

    def unfold(self) -> Expr:
        a, b, c, d, e, f = self.args
        return (-1) ** (a + b + c + d) * SixJ(a, b, e, d, c, f)


class ThreeHarmonics(Coefficient):
    """An integral of three harmonics over the sphere."""

    is_abstract = True
    triads = ((0, 1, 2),)
    pairs = (0, 3), (1, 4), (2, 5)

    def support(self) -> tuple[Basic, ...]:
        whole = (Projection(l, 0) for l in self.args[:3])
        return tuple(dict.fromkeys(x for x in (*super().support(), *whole) if x is not S.One))


class Gaunt(ThreeHarmonics):
    """``Gaunt(l1, l2, l3, m1, m2, m3)`` is the integral of three ``Ylm``, none conjugated.

    >>> import racahpy as rp
    >>> rp.Gaunt(1, 0, 1, 1, 0, -1)
    -1/(2*sqrt(pi))
    """

    balance = (3, 1), (4, 1), (5, 1)
    _letters = r"\mathcal{G}", "G"

    def unfold(self) -> Expr:
        a, b, c = self.args[:3]
        weight = sqrt(2 * a + 1) * sqrt(2 * b + 1) * sqrt(2 * c + 1) / (2 * sqrt(pi))
        return weight * ThreeJ(a, b, c, 0, 0, 0) * ThreeJ(*self.args)


class RacahC(Harmonic, Unfolding):
    """``RacahC(k, q, theta, phi)`` is the harmonic in Racah's norm: sqrt(4 pi/(2k + 1)) ``Ylm``.

    >>> import racahpy as rp
    >>> theta, phi = rp.angles("theta phi")
    >>> rp.RacahC(1, 0, theta, phi).expand(func=True)
    cos(theta)
    """

    _letters = "C", "C"

    def unfold(self) -> Expr:
        return 2 * sqrt(pi) * Ylm(*self.args) / sqrt(2 * self.args[0] + 1)

    def _parts(self) -> tuple[Expr, tuple[Expr, ...], tuple[Expr, ...]]:
        k, q, theta, phi = self.args
        return S.One, (k, q, S.Zero, theta), (q * phi,)
