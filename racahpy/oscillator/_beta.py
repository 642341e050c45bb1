"""Integrals over beta: exact at numbers, in closed form where there is one, and else a node."""

from __future__ import annotations

from typing import Any

from sympy import Basic, Expr, Float, Rational, S

from racahpy.nodes import Projection
from racahpy.nodes import _printing as show
from racahpy.oscillator._base import Labelled, on_numbers
from racahpy.oscillator._closed_forms import closed_form
from racahpy.oscillator._radial import as_power, at_float_power, check_convergence, radial_integral
from racahpy.oscillator._variables import as_kappa, is_symbolic, rounded
from racahpy.so5._guards import conditions
from racahpy.so5._labels import natural


class BetaIntegral(Labelled):
    """``BetaIntegral(lam1, n1, lam2, n2, power)`` is ``beta_integral`` at kappa = 1 as a node.

    It is zero unless the four labels are whole and not negative. ``unfold`` gives its closed form
    if there is one.

    >>> import racahpy as rp
    >>> from racahpy import oscillator
    >>> lam, n = rp.momenta("lam n", integer=True)
    >>> oscillator.BetaIntegral(lam, n, lam, n, -2).unfold()
    2/(2*lam + 3)
    """

    nargs = 5
    angle_count = 1
    naturals = 0, 1, 2, 3
    is_real = True
    _imp_ = staticmethod(lambda *args: on_numbers(BetaIntegral, args))

    @classmethod
    def eval(cls, *args: Expr) -> Expr | None:
        *labels, power = args
        power = as_power(power)
        if not all(x.is_Integer for x in labels):
            return None
        lam1, n1, lam2, n2 = map(int, labels)
        if power.has(Float):
            return at_float_power(lam1, n1, lam2, n2, power)
        return radial_integral(lam1, n1, lam2, n2, power)

    def support(self) -> tuple[Basic, ...]:
        lam1, n1, lam2, n2, power = self.args
        shift, reach = (lam1 - lam2).expand(), S.One
        if shift.is_Integer and power.is_Integer and (power - abs(shift)) / 2 in S.Naturals0:
            reach = Projection(power / 2, n1 - n2 + shift / 2)
        return conditions([*super().support(), reach])

    def unfold(self) -> Expr | None:
        lam1, n1, lam2, n2, power = self.args
        if self.is_numbered:
            return self.func(*self.args)
        # A formula would hide that the integral diverges at the lowest seniorities.
        least = abs(lam1 - lam2) if (lam1 - lam2).is_Integer else S.Zero
        if lam1.is_number or (lam1 + lam2 - least).is_positive:
            least = lam1 + lam2
        if power.is_number and not (least + power + 5).is_positive:
            return None
        exact = power.xreplace({x: Rational(x) for x in power.atoms(Float) if x % 1 == 0})
        return closed_form(lam1, n1, lam2, n2, exact)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        bra, ket = (show.tex_list(printer, self.args[n : n + 2]) for n in (0, 2))
        operator = rf"\beta^{{{show.tex(printer, self.args[4])}}}"
        text = rf"\left\langle {bra} \middle| {operator} \middle| {ket} \right\rangle"
        return show.tex_power(text, exp)


def radial_part(lam1: Expr, n1: Expr, lam2: Expr, n2: Expr, power: Expr) -> Expr:
    """The integral at kappa = 1 in its most explicit form."""
    check_convergence(lam1, lam2, power)
    node = BetaIntegral(lam1, n1, lam2, n2, power)
    unfolded = node.unfold() if isinstance(node, BetaIntegral) else None
    return node if unfolded is None else unfolded


def beta_integral(
    lam1: Any, n1: Any, lam2: Any, n2: Any, power: Any, kappa: Any = 1, *, digits: Any = None
) -> Expr:
    """The integral of two radial functions and beta**power over beta, with the measure beta**4.

    This is eq. (13) of Yannouleas and Pacheco, Comput. Phys. Commun. 54 (1989) 315, for any real
    power above -(lam1 + lam2 + 5). At a lower one it diverges, which raises ``ValueError``.

    Every argument may be symbolic. A closed form comes out if the power and the differences of
    the labels are whole numbers with lam1 + lam2 + power even, or if both n are small numbers; any
    other case gives a ``BetaIntegral``. A formula in a symbolic power holds where it converges.

    >>> import racahpy as rp
    >>> from racahpy import oscillator
    >>> oscillator.beta_integral(9, 2, 8, 1, 7)
    -14985*sqrt(46)/8
    >>> lam, n = rp.momenta("lam n", integer=True)
    >>> oscillator.beta_integral(lam + 1, n - 1, lam, n, 1)
    -sqrt(n)
    """
    power, kappa = as_power(power), as_kappa(kappa)
    lam1, n1, lam2, n2 = [
        x if is_symbolic(x) else S(natural(x, name))
        for x, name in zip((lam1, n1, lam2, n2), ("lam1", "n1", "lam2", "n2"))
    ]
    if digits is not None:
        power = power.xreplace({x: Rational(x) for x in power.atoms(Float)})
    return rounded(radial_part(lam1, n1, lam2, n2, power) * kappa ** (-power / 2), digits)
