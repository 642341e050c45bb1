"""Real spherical harmonics, their Gaunt coefficients and their rotation matrices."""

from __future__ import annotations

from itertools import product
from typing import Any

from sympy import Add, Eq, Expr, I, ImmutableMatrix, Mul, Piecewise, S, cos, diff, pi, sin, sqrt

from racahpy.coefficients._halves import twice
from racahpy.nodes._angular import Angular, SmallD, WignerD, Ylm
from racahpy.nodes._explicit import EXPANDED_MOMENTUM
from racahpy.nodes._other_names import Gaunt, ThreeHarmonics, Unfolding


def _mixing(m: Expr, unit: Expr = I) -> list[tuple[Expr, Expr]]:
    """Weights and projections of the complex harmonics in a real one. -I conjugates them."""
    root, phase = sqrt(2) / 2, (-1) ** m
    same = Piecewise((1, Eq(m, 0)), (phase * root, m > 0), (unit * root, True))
    opposite = Piecewise((0, Eq(m, 0)), (root, m > 0), (-unit * phase * root, True))
    return [(same, m), (opposite, -m)]


class RealAngular(Angular, Unfolding):
    """A real combination of complex rotation functions."""

    is_abstract = True
    _is_orbital = True

    def _terms(self) -> list[tuple[Expr, tuple[Expr, ...], Expr]]:
        """For each complex function: its weight, the arguments of its d, and its phase angle."""
        raise NotImplementedError

    def _eval_is_real(self) -> bool | None:
        return self._has_real_angles() or None

    def _eval_derivative(self, x: Expr) -> Expr:
        if any(number.has_free(x) for number in self.quantum_numbers):
            return super()._eval_derivative(x)
        return diff(self.unfold(), x)

    def _eval_expand_func(self, **hints: Any) -> Expr:
        if not all(x.is_Rational for x in self.quantum_numbers[1:]):
            return super()._eval_expand_func(**hints)
        terms = []
        for weight, arguments, angle in self._terms():
            size, unit = weight.as_independent(I, as_Add=False)
            d = SmallD(*arguments, evaluate=False)._eval_expand_func()
            terms.append(size * d * (cos(angle) if unit == 1 else -sin(angle)))
        return Add(*terms)


class RealYlm(RealAngular):
    """``RealYlm(l, m, theta, phi)`` is the real spherical harmonic.

    It goes as cos(m phi), or as sin(|m| phi) if m < 0.
    It has no Condon-Shortley sign, so that m = 1, -1 and 0 of l = 1 go as x, y and z.

    >>> import racahpy as rp
    >>> theta, phi = rp.angles("theta phi")
    >>> rp.RealYlm(1, -1, theta, phi).expand(func=True)
    sqrt(3)*sin(phi)*sin(theta)/(2*sqrt(pi))
    """

    nargs = 4
    angle_count = 2
    pairs = ((0, 1),)
    _letters = "S", "S"

    def unfold(self) -> Expr:
        l, m, theta, phi = self.args
        return Add(*(weight * Ylm(l, mu, theta, phi) for weight, mu in _mixing(m)))

    def _terms(self) -> list[tuple[Expr, tuple[Expr, ...], Expr]]:
        l, m, theta, phi = self.args
        norm = sqrt(2 * l + 1) / (2 * sqrt(pi))
        return [(norm * weight, (l, mu, S.Zero, theta), mu * phi) for weight, mu in _mixing(m)]


class RealWignerD(RealAngular):
    """``RealWignerD(l, m, k, alpha, beta, gamma)`` is the rotation matrix of ``RealYlm``.

    The rotated harmonic k is the sum over m of the harmonic m times this element.

    >>> import racahpy as rp
    >>> alpha = rp.angles("alpha")
    >>> rp.RealWignerD(1, -1, 1, alpha, 0, 0).expand(func=True)
    sin(alpha)
    """

    nargs = 6
    angle_count = 3
    pairs = (0, 1), (0, 2)
    _letters = "R", "R"

    def unfold(self) -> Expr:
        alpha, beta, gamma = self.angles
        terms = self._terms()
        return Add(*(w * WignerD(*labels[:3], alpha, beta, gamma) for w, labels, _ in terms))

    def _terms(self) -> list[tuple[Expr, tuple[Expr, ...], Expr]]:
        l, m, k, alpha, beta, gamma = self.args
        return [
            (u * v, (l, mu, nu, beta), -mu * alpha - nu * gamma)
            for (u, mu), (v, nu) in product(_mixing(m, -I), _mixing(k))
        ]


class RealGaunt(ThreeHarmonics):
    """``RealGaunt(l1, l2, l3, m1, m2, m3)`` is the integral of three ``RealYlm``.

    >>> import racahpy as rp
    >>> rp.RealGaunt(1, 1, 2, 1, -1, -2)
    sqrt(15)/(10*sqrt(pi))
    """

    _letters = r"\mathcal{R}", "R"

    def unfold(self) -> Expr:
        terms = []
        for choice in product(*map(_mixing, self.args[3:])):
            weights, projections = zip(*choice)
            terms.append(Mul(*weights, Gaunt(*self.args[:3], *projections)))
        return Add(*terms)


def real_rotation_matrix(l: Any, alpha: Any, beta: Any, gamma: Any) -> ImmutableMatrix:
    """The orthogonal matrix with ``RealWignerD(l, m, k, ...)``, written out, at ``[l - m, l - k]``.

    >>> import racahpy as rp
    >>> beta = rp.angles("beta")
    >>> rp.real_rotation_matrix(1, 0, beta, 0)
    Matrix([
    [ cos(beta), sin(beta), 0],
    [-sin(beta), cos(beta), 0],
    [         0,         0, 1]])
    """
    size, is_half_odd = divmod(twice(l), 2)
    if size < 0 or is_half_odd:
        raise ValueError(f"real harmonics need a whole l that is not negative, not {l}")
    EXPANDED_MOMENTUM.check(size, "the momentum of a function to be written out")
    labels = range(size, -size - 1, -1)
    return ImmutableMatrix(
        [
            [RealWignerD(l, m, k, alpha, beta, gamma).expand(func=True) for k in labels]
            for m in labels
        ]
    )
