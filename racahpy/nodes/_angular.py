"""The rotation functions as nodes: Wigner's d and D and the spherical harmonics."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

import mpmath
from mpmath.libmp import prec_to_dps
from sympy import Basic, Expr, Float, I, PoleError, Rational, S, cos, exp, pi, sin, sqrt

from racahpy import coefficients
from racahpy.coefficients._halves import twice
from racahpy.coefficients._rotation import small_d_mp
from racahpy.nodes import _printing as show
from racahpy.nodes._base import Node
from racahpy.nodes._explicit import at_angle, is_tabulated
from racahpy.nodes._guards import Projection
from racahpy.nodes._numeric import is_multiprecision

# Past these momenta a written-out value is long and cancels badly, so the node stands for it.
_LARGEST_WRITTEN_OUT = 20
_LARGEST_AT_TABULATED_ANGLE = 500
_GUARD_BITS = 30


def _whole_bits(x: Expr) -> int:
    """How many bits of a number stand before its point."""
    size = abs(x.evalf(3))
    return max(0, mpmath.mag(size)) if size.is_Float and size else 0


class Angular(Node):
    """A node whose first argument is a momentum and whose last arguments are angles."""

    is_abstract = True
    _letters: ClassVar[tuple[str, str]]  # in LaTeX and in a terminal
    _is_orbital: ClassVar[bool] = False

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        is_half_odd = cls._is_orbital and any(n is not None and n & 1 for n in doubled)
        return is_half_odd or super().is_forbidden(doubled)

    def support(self) -> tuple[Basic, ...]:
        whole = Projection(self.args[0], 0) if self._is_orbital else S.One
        return tuple(dict.fromkeys(x for x in (*super().support(), whole) if x is not S.One))

    @classmethod
    def eval(cls, *args: Expr) -> Expr | None:
        if not all(x.is_number for x in args):
            return None
        node = cls(*args, evaluate=False)
        if any(x.is_finite is False or x is S.NaN for x in node.angles):
            return S.NaN
        if floats := [number._prec for x in node.angles for number in x.atoms(Float)]:
            return node.evalf(prec_to_dps(max(floats)))
        is_simple = is_tabulated(node.angles[cls.angle_count // 3])
        largest = _LARGEST_AT_TABULATED_ANGLE if is_simple else _LARGEST_WRITTEN_OUT
        return node._eval_expand_func() if args[0] <= largest else None

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not all(x.is_number for x in self.args):
            return None
        # An angle is rounded, so the precision rises until two values agree. Only at a true
        # zero do they never agree. A long number in an angle may cancel by as many bits as it has.
        numbers = [self.args[0], *(n for x in self.angles for n in x.atoms(Rational))]
        extra, previous = _GUARD_BITS + sum((n.p * n.q).bit_length() for n in numbers), None
        extra += max(_whole_bits(x) for x in self.angles)
        for _ in range(6):
            with mpmath.workprec(prec + extra):
                try:
                    angles = [x._to_mpmath(prec + extra) for x in self.angles]
                except ValueError:
                    return None
                value = self._imp_(*(mpmath.mpf(float(x)) for x in self.quantum_numbers), *angles)
                if previous is not None and abs(value - previous) <= abs(value) / 2**prec:
                    return Expr._from_mpmath(mpmath.mpmathify(value), prec)
            extra, previous = 2 * extra + prec // 4, value
        return S.Zero

    def _written_out(self) -> Expr | None:
        """The node in sines and cosines, if its quantum numbers are numbers."""
        has_numbers = all(x.is_Rational for x in self.quantum_numbers)
        return self._eval_expand_func() if has_numbers else None

    def _eval_nseries(self, x: Expr, n: int, logx: Any, cdir: int = 0) -> Expr:
        if (written := self._written_out()) is None:
            return super()._eval_nseries(x, n, logx, cdir)
        return written._eval_nseries(x, n, logx, cdir)

    def _eval_as_leading_term(self, x: Expr, logx: Any = None, cdir: int = 0) -> Expr:
        if (written := self._written_out()) is None:
            # SymPy's default takes the value at the point to be non-zero.
            raise PoleError(f"the order of {self} depends on its quantum numbers; see asymptotic")
        return written.as_leading_term(x, logx=logx, cdir=cdir)

    def _eval_is_finite(self) -> bool | None:
        return all(x.is_finite for x in self.angles) or None

    def _has_real_angles(self) -> bool:
        return all(x.is_real for x in self.angles)

    def _layout(self) -> tuple[Sequence[Expr], Sequence[Expr], Sequence[Expr]]:
        """What stands above the letter, below it and after it."""
        above = 1 if len(self.quantum_numbers) == 3 else 0
        return self.args[:above], self.quantum_numbers[above:], self.angles

    def _latex(self, printer: Any, exp: str | None = None, star: bool = False) -> str:
        return show.tex_function(printer, self._letters[0], *self._layout(), exp, star)

    def _pretty(self, printer: Any) -> Any:
        return show.picture_function(printer, self._letters[1], *self._layout())


def _either(precise: Any, fast: Any) -> Any:
    """The implementation for ``lambdify``: precise on mpmath's numbers, else fast on arrays."""
    return staticmethod(lambda *args: (precise if is_multiprecision(args) else fast)(*args))


def _step(j: Expr, m: Expr, direction: int) -> Expr:
    """Half the matrix element of the ladder operator that takes m to m + direction."""
    return sqrt((j - direction * m) * (j + direction * m + 1)) / 2


def _turn(m: float, angle: Any) -> Any:
    return mpmath.expj(mpmath.fmul(m, angle, exact=True)) if m and angle else 1


class SmallD(Angular):
    """``SmallD(j, m, k, beta)`` is Wigner's d function, <j m| exp(-i beta Jy) |j k>.

    >>> import racahpy as rp
    >>> beta = rp.angles("beta")
    >>> rp.SmallD(1, 1, 0, beta).expand(func=True)
    -sqrt(2)*sin(beta)/2
    >>> rp.SmallD(1, 1, 0, 0.7)
    -0.455530695206086
    """

    nargs = 4
    angle_count = 1
    pairs = (0, 1), (0, 2)
    _letters = "d", "d"
    _imp_ = _either(small_d_mp, coefficients.small_d)

    def _eval_is_real(self) -> bool | None:
        return self._has_real_angles() or None

    def _eval_expand_func(self, **hints: Any) -> Expr:
        if not all(x.is_Rational for x in self.quantum_numbers):
            from racahpy.nodes._d_forms import with_symbols

            return with_symbols(*self.args)
        j, m, k = map(twice, self.quantum_numbers)
        return S.Zero if self.is_forbidden((j, m, k)) else at_angle(j, m, k, self.args[3])

    def fdiff(self, argindex: int = 4) -> Expr:
        if argindex != 4:
            return super().fdiff(argindex)
        j, m, k, beta = self.args
        return sum(u * _step(j, m, u) * SmallD(j, m + u, k, beta) for u in (1, -1))


class Phased(Angular):
    """A real multiple of a d function, times a phase that depends on the other angles."""

    is_abstract = True

    def _parts(self) -> tuple[Expr, tuple[Expr, ...], tuple[Expr, ...]]:
        """The weight, the arguments of d, and the angles whose sum is the phase."""
        raise NotImplementedError

    def factors(self) -> tuple[Expr, SmallD]:
        """The weight times the phase, and the d function, which is left unevaluated."""
        weight, arguments, turns = self._parts()
        total = sum(turns, S.Zero)
        phase = cos(total) + I * sin(total) if is_tabulated(total) else exp(I * total)
        return weight * phase, SmallD(*arguments, evaluate=False)

    def as_small_d(self) -> Expr:
        """The node as an exponential times a ``SmallD``."""
        factor, d = self.factors()
        return factor * SmallD(*d.args)

    def _eval_expand_func(self, **hints: Any) -> Expr:
        factor, d = self.factors()
        return factor * d._eval_expand_func()

    def _eval_is_real(self) -> bool | None:
        return (self._has_real_angles() and not any(self._parts()[2])) or None

    def as_real_imag(self, deep: bool = True, **hints: Any) -> tuple[Expr, Expr]:
        weight, arguments, turns = self._parts()
        if not (self._has_real_angles() and all(x.is_real for x in (weight, *turns))):
            return super().as_real_imag(deep, **hints)
        size = weight * SmallD(*arguments)
        return size * cos(sum(turns)), size * sin(sum(turns))


class WignerD(Phased):
    """``WignerD(j, m, k, alpha, beta, gamma)`` is exp(-i m alpha) d(beta) exp(-i k gamma).

    >>> import racahpy as rp
    >>> alpha, beta, gamma = rp.angles("alpha beta gamma")
    >>> rp.WignerD(1, 1, 0, alpha, beta, gamma).expand(func=True)
    -sqrt(2)*exp(-I*alpha)*sin(beta)/2
    """

    nargs = 6
    angle_count = 3
    pairs = (0, 1), (0, 2)
    _letters = "D", "D"

    @staticmethod
    def _precise(*args: Any) -> Any:
        j, m, k, alpha, beta, gamma = args
        return small_d_mp(j, m, k, beta) * _turn(-m, alpha) * _turn(-k, gamma)

    _imp_ = _either(_precise, coefficients.wigner_d)

    def _parts(self) -> tuple[Expr, tuple[Expr, ...], tuple[Expr, ...]]:
        j, m, k, alpha, beta, gamma = self.args
        return S.One, (j, m, k, beta), (-m * alpha, -k * gamma)

    def fdiff(self, argindex: int = 5) -> Expr:
        j, m, k, alpha, beta, gamma = self.args
        if argindex in (4, 6):
            return -I * (m if argindex == 4 else k) * self
        if argindex != 5:
            return super().fdiff(argindex)
        return sum(
            u * _step(j, m, u) * exp(I * u * alpha) * WignerD(j, m + u, k, alpha, beta, gamma)
            for u in (1, -1)
        )


class Harmonic(Phased):
    """A spherical harmonic in some normalisation."""

    is_abstract = True
    nargs = 4
    angle_count = 2
    pairs = ((0, 1),)
    _is_orbital = True

    def fdiff(self, argindex: int = 3) -> Expr:
        l, m, theta, phi = self.args
        if argindex == 4:
            return I * m * self
        if argindex != 3:
            return super().fdiff(argindex)
        return sum(
            u * _step(l, m, u) * exp(-I * u * phi) * self.func(l, m + u, theta, phi)
            for u in (1, -1)
        )


class Ylm(Harmonic):
    """``Ylm(l, m, theta, phi)`` is the spherical harmonic, in Condon-Shortley phase.

    It equals sqrt((2l + 1)/(4 pi)) conjugate(WignerD(l, m, 0, phi, theta, 0)) at every real theta.

    >>> import racahpy as rp
    >>> theta, phi = rp.angles("theta phi")
    >>> rp.Ylm(1, 1, theta, phi).expand(func=True)
    -sqrt(6)*exp(I*phi)*sin(theta)/(4*sqrt(pi))
    """

    _letters = "Y", "Y"

    @staticmethod
    def _precise(*args: Any) -> Any:
        l, m, theta, phi = args
        weight = mpmath.sqrt(abs(2 * l + 1) / (4 * mpmath.pi))
        return weight * small_d_mp(l, m, 0, theta) * _turn(m, phi)

    _imp_ = _either(_precise, coefficients.ylm)

    def _parts(self) -> tuple[Expr, tuple[Expr, ...], tuple[Expr, ...]]:
        l, m, theta, phi = self.args
        return sqrt(2 * l + 1) / (2 * sqrt(pi)), (l, m, S.Zero, theta), (m * phi,)
