"""Functions on the four-sphere as nodes, and the integral over it.

The D function of Caprio, Rowe and Welsh, Comput. Phys. Commun. 180 (2009) 1150, with its indices
K and M, is ``conjugate(WignerD(L, M, K, t1, t2, t3))``.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import mpmath
from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Float,
    I,
    Integral,
    KroneckerDelta,
    S,
    conjugate,
    cos,
    exp,
    pi,
    sin,
    sqrt,
)
from sympy.printing.pretty.stringpict import prettyForm, stringPict

from racahpy.coefficients._halves import twice
from racahpy.nodes import Projection, RotationIntegral, WignerD
from racahpy.nodes import _printing as show
from racahpy.nodes._angular import Angular
from racahpy.nodes._base import ONLY_FUNCTIONS
from racahpy.nodes._binder import AngularIntegral
from racahpy.nodes._numeric import is_multiprecision
from racahpy.so5._guards import conditions, is_missing, label_support
from racahpy.so5._harmonic import Harmonic
from racahpy.so5._series import powers
from racahpy.so5._tensors import harmonic_tensor

# Past this L or seniority a written-out value is long, so the node stands for it.
_LARGEST_WRITTEN_OUT = 20


class SphericalTensor(Angular):
    """The component M of a tensor of whole rank L. Its last three angles are Euler's."""

    is_abstract = True

    @property
    def rank(self) -> Expr:
        """The angular momentum L."""
        raise NotImplementedError

    @property
    def projection(self) -> Expr:
        """The laboratory projection M."""
        return self.quantum_numbers[-1]

    def with_projection(self, M: Any) -> Expr:
        """Another component of the same tensor."""
        return self.func(*self.quantum_numbers[:-1], M, *self.angles)

    def conjugated(self) -> Expr:
        """The complex conjugate at real angles, as (-1)**(L - M) times the component -M."""
        return (-1) ** (self.rank - self.projection) * self.with_projection(-self.projection)

    @classmethod
    def eval(cls, *args: Expr) -> Expr | None:
        if not all(x.is_number for x in args):
            return None
        node = cls(*args, evaluate=False)
        is_large = max(node.quantum_numbers) > _LARGEST_WRITTEN_OUT
        return None if is_large and not node.has(Float) else super().eval(*args)

    def _eval_expand_func(self, **hints: Any) -> Expr:
        # The conjugate in the definition is meant for real angles, whatever their assumptions.
        angles = [x if x.is_real else Dummy(real=True) for x in self.angles]
        unfolded = self.func(*self.quantum_numbers, *angles, evaluate=False).unfold()
        if unfolded is None:
            return self
        return unfolded.expand(func=True, **ONLY_FUNCTIONS).xreplace(dict(zip(angles, self.angles)))

    def _eval_is_real(self) -> bool | None:
        return (self.projection.is_zero and self.rank.is_even and self._has_real_angles()) or None

    def fdiff(self, argindex: int = 1) -> Expr:
        L, M = self.rank, self.projection
        t1, t2, _ = self.args[-3:]
        which = argindex - len(self.args) + 3
        if which < 1:
            return super().fdiff(argindex)
        if which == 1:
            return I * M * self
        up, down = (
            sqrt((L - u * M) * (L + u * M + 1)) / 2 * exp(-I * u * t1) * self.with_projection(M + u)
            for u in (1, -1)
        )
        # The last rotation is about the body axis, whose laboratory components are known.
        return up - down if which == 2 else I * (M * cos(t2) * self + sin(t2) * (up + down))

    @classmethod
    def _precise(cls, *args: Any) -> Any:  # type: ignore[override]
        numbers = cls._whole_numbers(args[: -cls.angle_count])
        return (
            cls._multiprecision(*numbers, *args[-cls.angle_count :]) if numbers else mpmath.mpf(0)
        )

    @classmethod
    def _whole_numbers(cls, numbers: Sequence[Any]) -> list[int] | None:
        doubled = [twice(x) for x in numbers]
        return None if cls.is_forbidden(doubled) else [n // 2 for n in doubled]

    @classmethod
    def _numeric(cls, *args: Any) -> Any:
        """What ``lambdify`` calls. Quantum numbers may be arrays too."""
        if is_multiprecision(args):
            return cls._precise(*args)
        import numpy as np

        split = len(args) - cls.angle_count
        if not any(map(np.ndim, args[:split])):
            if numbers := cls._whole_numbers(args[:split]):
                return cls._floats(*numbers, *args[split:])
            return np.zeros(np.broadcast(*args).shape, complex)[()]
        arrays = np.broadcast_arrays(*args)
        rows = np.stack([x.ravel() for x in arrays[:split]], axis=1)
        values = np.zeros(len(rows), complex)
        for row in np.unique(rows, axis=0):
            chosen = (rows == row).all(axis=1)
            values[chosen] = cls._numeric(*row, *(x.ravel()[chosen] for x in arrays[split:]))
        return values.reshape(arrays[0].shape)

    _multiprecision: Callable[..., Any]
    _floats: Callable[..., Any]

    def _pretty(self, printer: Any) -> Any:
        letter = self._letters[1] if printer._use_unicode else self._letters[0].lstrip("\\")
        return show.picture_function(printer, letter, *self._layout())


def _precise_xi(L: int, K: int, M: int, t1: Any, t2: Any, t3: Any) -> Any:
    up, down = (WignerD._precise(L, M, k, -t1, t2, -t3) for k in (K, -K))
    return (up + (-1) ** L * down) / mpmath.sqrt(1 if K else 2)


class Xi(SphericalTensor):
    """``Xi(L, K, M, t1, t2, t3)`` is (D_KM + (-1)**L D_-KM) / sqrt(1 + delta_K0).

    D_KM is ``conjugate(WignerD(L, M, K, t1, t2, t3))``. The definition holds for any whole K,
    though only even ones occur on the four-sphere.

    >>> import racahpy as rp
    >>> from racahpy import so5
    >>> so5.Xi(2, 0, 0, *rp.angles("t1 t2 t3")).unfold()
    sqrt(2)*WignerD(2, 0, 0, t1, t2, t3)
    """

    nargs = 6
    angle_count = 3
    pairs = (0, 1), (0, 2)
    _is_orbital = True
    _letters = r"\xi", "\N{GREEK SMALL LETTER XI}"
    _multiprecision = staticmethod(_precise_xi)
    _imp_ = staticmethod(lambda *args: Xi._numeric(*args))

    @staticmethod
    def _floats(*args: Any) -> Any:
        from racahpy.so5._arrays import xi

        return xi(*args)

    @property
    def rank(self) -> Expr:
        return self.args[0]

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        L, K, _ = doubled
        return bool(L and L & 2 and K == 0) or super().is_forbidden(doubled)

    def conjugated(self) -> Expr:
        return (-1) ** self.args[1] * super().conjugated()

    def _eval_is_real(self) -> bool | None:
        return super()._eval_is_real() if self.args[1].is_even else None

    def unfold(self) -> Expr:
        L, K, M, *euler = self.args
        if L.is_zero:
            return sqrt(2) * Projection(0, K) * Projection(0, M)
        up, down = (conjugate(WignerD(L, M, k, *euler)) for k in (K, -K))
        guard = S.One if L.is_integer else Projection(L, 0)
        return guard * (up + (-1) ** L * down) / sqrt(1 + KroneckerDelta(K, 0))


class Psi(SphericalTensor):
    """``Psi(v, alpha, L, M, gamma, t1, t2, t3)`` is the normalised harmonic on the four-sphere.

    It is zero where the label does not exist. At a numerical label, ``unfold`` writes it in
    ``WignerD`` and ``expand(func=True)`` in sines and cosines.

    >>> import racahpy as rp
    >>> from racahpy import so5
    >>> omega = rp.angles("gamma t1 t2 t3")
    >>> so5.Psi(3, 1, 0, 0, *omega).expand(func=True)
    3*cos(3*gamma)/(4*pi)
    >>> so5.Psi(2, 1, 3, 0, *omega)
    0
    """

    nargs = 8
    angle_count = 4
    pairs = ((2, 3),)
    _letters = r"\Psi", "\N{GREEK CAPITAL LETTER PSI}"
    _imp_ = staticmethod(lambda *args: Psi._numeric(*args))

    @staticmethod
    def _floats(v: int, alpha: int, L: int, *rest: Any) -> Any:
        return Harmonic(v, alpha, L).values(*rest)

    @staticmethod
    def _multiprecision(v: int, alpha: int, L: int, M: int, gamma: Any, *euler: Any) -> Any:
        harmonic = Harmonic(v, alpha, L)
        tensor = harmonic_tensor(harmonic.label, "rising")
        total = mpmath.mpf(0)
        # Powers of the cosine cancel by up to about three bits a degree.
        with mpmath.extraprec(4 * v + 20):
            x, y = mpmath.cos(gamma), mpmath.sin(gamma)
            for K in harmonic.K_values:
                factor, terms = powers(tensor, K)
                square = factor.signed_square
                size = mpmath.sqrt(mpmath.mpf(abs(square.numerator)) / square.denominator)
                poly = mpmath.polyval([terms.get(k, 0) for k in range(v, -1, -1)], x)
                component = (size if square > 0 else -size) * y ** (K // 2) * poly
                total += component * _precise_xi(L, K, M, *euler)
        return total / (mpmath.sqrt(8) * mpmath.pi)

    @property
    def label(self) -> tuple[Expr, ...]:
        """(v, alpha, L)."""
        return self.args[:3]

    @property
    def rank(self) -> Expr:
        return self.args[2]

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        is_half_odd = bool((doubled[3] or 0) & 1)
        return is_half_odd or is_missing(*doubled[:3]) or super().is_forbidden(doubled)

    def support(self) -> tuple[Basic, ...]:
        return conditions([*super().support(), *label_support(*self.label)])

    def unfold(self) -> Expr | None:
        if not all(x.is_Rational for x in self.label):
            return None
        if is_missing(*map(twice, self.label)):
            return S.Zero
        return Harmonic(*self.label).as_expr(*self.args[3:])

    def fdiff(self, argindex: int = 5) -> Expr:
        if argindex != 5 or not all(x.is_Rational for x in self.label):
            return super().fdiff(argindex)
        _, _, L, M, gamma, *euler = self.args
        angle = Dummy(real=True)
        slopes = (
            F.diff(angle).subs(angle, gamma) * Xi(L, K, M, *euler)
            for K, F in Harmonic(*self.label).components(angle).items()
        )
        return Add(*slopes) / (sqrt(8) * pi)


class Quadrupole(SphericalTensor):
    """``Quadrupole(m, gamma, t1, t2, t3)`` is the quadrupole tensor of unit length.

    It is cos(gamma) D_0m + sin(gamma) (D_2m + D_-2m) / sqrt(2), with the D of ``Xi``.

    >>> import racahpy as rp
    >>> from racahpy import so5
    >>> so5.Quadrupole(1, *rp.angles("gamma t1 t2 t3")).unfold()
    4*sqrt(15)*pi*Psi(1, 1, 2, 1, gamma, t1, t2, t3)/15
    >>> so5.Quadrupole(2, rp.angles("gamma"), 0, 0, 0).expand(func=True)
    sqrt(2)*sin(gamma)/2
    """

    nargs = 5
    angle_count = 4
    _letters = "Q", "Q"
    _imp_ = staticmethod(lambda *args: Quadrupole._numeric(*args))

    @staticmethod
    def _floats(*args: Any) -> Any:
        return 4 * math.pi / math.sqrt(15) * Psi._floats(1, 1, 2, *args)

    @staticmethod
    def _multiprecision(*args: Any) -> Any:
        return 4 * mpmath.pi / mpmath.sqrt(15) * Psi._multiprecision(1, 1, 2, *args)

    @property
    def rank(self) -> Expr:
        return S(2)

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        return doubled[0] not in (None, -4, -2, 0, 2, 4)

    def support(self) -> tuple[Basic, ...]:
        return conditions([Projection(2, self.args[0])])

    def unfold(self) -> Expr:
        return 4 * pi / sqrt(15) * Psi(1, 1, 2, *self.args)

    def fdiff(self, argindex: int = 2) -> Expr:
        if argindex != 2:
            return super().fdiff(argindex)
        m, gamma, *euler = self.args
        return Quadrupole(m, gamma + pi / 2, *euler)


class S4Integral(AngularIntegral):
    """``S4Integral(f, gamma, t1, t2, t3)`` integrates f over the four-sphere.

    It is a ``RotationIntegral`` times the measure sin(3 gamma) on 0..pi/3, of volume 16 pi**2/3.

    >>> import racahpy as rp
    >>> from racahpy import so5
    >>> omega = rp.angles("gamma t1 t2 t3")
    >>> so5.S4Integral(so5.Quadrupole(0, *omega) ** 2, *omega).doit()
    16*pi**2/15
    """

    variable_count = 4

    def unfold(self) -> Expr:
        f, gamma, *euler = self._opened()
        return Integral(sin(3 * gamma) * RotationIntegral(f, *euler), (gamma, 0, pi / 3))

    def as_integral(self) -> Expr:
        f, gamma, t1, t2, t3 = self._opened()
        limits = (t1, 0, 4 * pi), (t3, 0, 2 * pi), (t2, 0, pi), (gamma, 0, pi / 3)
        return Integral(f * sin(3 * gamma) * sin(t2) / 2, *limits)

    def _latex(self, printer: Any) -> str:
        names = ", ".join(show.tex(printer, x) for x in self.args[1:])
        return rf"\int_{{S_4}} {self._latex_function(printer)} \, d\tau\left({names}\right)"

    def _pretty(self, printer: Any) -> prettyForm:
        lines, measure = (
            ("⌠ \n⎮ \n⌡ \nS₄", " dτ") if printer._use_unicode else ("  /\n | \n/  \nS4 ", " dtau")
        )
        names = show.bracketed(show.picture_list(printer, self.args[1:]), "(", ")")
        return self._pretty_with(printer, stringPict(lines, 1), measure, names)
