"""The radial function, the gamma functions and the wave functions as nodes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy
from sympy import Basic, Eq, Expr, I, Piecewise, S, assoc_laguerre, exp, factorial, sqrt

from racahpy.nodes import Projection
from racahpy.nodes import _printing as show
from racahpy.nodes._base import ONLY_FUNCTIONS
from racahpy.nodes._support import is_even
from racahpy.oscillator import _components
from racahpy.oscillator._base import Coordinated, basis_mark, basis_of, whole_guard
from racahpy.oscillator._labels import BASES
from racahpy.oscillator._radial import radial_function, radial_values
from racahpy.so5._guards import conditions


def _stage(orthogonalised: Any) -> str:
    return "orthogonal" if orthogonalised else "published"


class Radial(Coordinated):
    """``Radial(lam, n, beta, kappa=1)`` is the radial function with n nodes and seniority lam.

    It is normalised with the measure beta**4, and is positive at small beta. See Yannouleas and
    Pacheco, Comput. Phys. Commun. 54 (1989) 315, eq. (2).

    >>> from racahpy import oscillator
    >>> oscillator.Radial(2, 0, oscillator.beta).expand(func=True)
    4*sqrt(210)*beta**2*exp(-beta**2/2)/(105*pi**(1/4))
    """

    nargs = 4
    angle_count = 2
    parameters = ("kappa",)
    naturals = 0, 1
    formula = staticmethod(radial_function)
    floats = staticmethod(radial_values)
    _imp_ = staticmethod(lambda *args: Radial.numeric(*args))

    def _eval_is_real(self) -> bool | None:
        return (self.args[2].is_real and self.args[3].is_positive) or None

    def _eval_conjugate(self) -> Expr:
        return self

    def _eval_expand_func(self, **hints: Any) -> Expr:
        if self.is_numbered:
            return self.written_out()
        lam, n, beta, kappa = self.args
        order, x = lam + S(3) / 2, kappa * beta**2
        norm = sqrt(2 * factorial(n) * kappa ** (order + 1) / sympy.gamma(n + order + 1))
        value = norm * beta**lam * assoc_laguerre(n, order, x) * exp(-x / 2)
        return Piecewise((value, Eq(whole_guard(lam) * whole_guard(n), 1)), (0, True))

    def fdiff(self, argindex: int = 3) -> Expr:
        lam, n, beta, kappa = self.args
        if argindex < 3 or self.is_numbered:
            return super().fdiff(argindex)
        below = 2 * sqrt(n * (n + lam + S(3) / 2)) * Radial(lam, n - 1, beta, kappa)
        stretched = (lam + 2 * n - kappa * beta**2) * self - below
        return stretched / beta if argindex == 3 else (5 * self + 2 * stretched) / (4 * kappa)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        lam, n, beta, kappa = self.args
        return show.tex_function(printer, "F", [lam], [n], [beta, kappa][: 2 - (kappa == 1)], exp)


class Phi(Coordinated):
    """``Phi(lam, mu, L, K, gamma, orthogonalised=False)`` is ``phi`` as a node.

    It is zero where the label does not exist, and for odd K.

    >>> from racahpy import oscillator
    >>> oscillator.Phi(2, 0, 2, 2, oscillator.gamma).expand(func=True)
    3*sqrt(2)*sin(gamma)*cos(gamma)
    """

    nargs = 6
    angle_count = 2
    parameters = ("orthogonalised",)
    labels = (0,)
    pairs = ((2, 3),)
    _imp_ = staticmethod(lambda *args: Phi.numeric(*args))

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        L, K = doubled[2:]
        return bool((K or 0) & 2 or ((L or 0) & 2 and K == 0)) or super().is_forbidden(doubled)

    @staticmethod
    def formula(*args: Any) -> Expr:
        lam, mu, L, K, gamma, flag = args
        return _components.component((lam, mu, L), BASES[0], _stage(flag), K, gamma, "powers")

    @staticmethod
    def floats(*args: Any) -> Any:
        lam, mu, L, K, gamma, flag = args
        return _components.component_values((lam, mu, L), BASES[0], _stage(flag), K, gamma)

    def support(self) -> tuple[Basic, ...]:
        return conditions([*super().support(), is_even(self.args[3])])

    def _eval_is_real(self) -> bool | None:
        return self.args[4].is_real or None

    def _eval_conjugate(self) -> Expr:
        return self

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        letter = r"\tilde{\phi}" if self.args[5] else r"\phi"
        return show.tex_function(
            printer, letter, self.args[:3], self.args[3:4], self.args[4:5], exp
        )


class _Rotating(Coordinated):
    """A function whose labels end in L and M, with three Euler angles before its parameters."""

    def conjugated(self) -> Expr:
        """The complex conjugate at real angles, as (-1)**(L - M) times the component -M."""
        *rest, L, M = self.quantum_numbers
        return (-1) ** (L - M) * self.func(*rest, L, -M, *self.angles)

    def fdiff(self, argindex: int = 1) -> Expr:
        *rest, L, M = self.quantum_numbers
        first = len(self.args) - len(self.parameters) - 3
        which = argindex - first
        if which not in (1, 2, 3):
            return super().fdiff(argindex)
        t1, t2 = self.args[first : first + 2]
        up, down = (
            sqrt((L - u * M) * (L + u * M + 1))
            * exp(-I * u * t1)
            * self.func(*rest, L, M + u, *self.angles)
            / 2
            for u in (1, -1)
        )
        about_body = I * (M * sympy.cos(t2) * self + sympy.sin(t2) * (up + down))
        return (I * M * self, up - down, about_body)[which - 1]


class AngularWave(_Rotating):
    """``AngularWave(lam, mu, L, M, gamma, t1, t2, t3, basis="intrinsic")``: a state's angular part.

    It is normalised on the four-sphere. In the harmonic basis it is a ``so5.Psi``.

    >>> import racahpy as rp
    >>> from racahpy import oscillator
    >>> omega = rp.angles("gamma t1 t2 t3")
    >>> oscillator.AngularWave(3, 1, 0, 0, *omega, basis="harmonic").expand(func=True)
    3*cos(gamma)**3/pi - 9*cos(gamma)/(4*pi)
    """

    nargs = 9
    angle_count = 5
    parameters = ("basis",)
    labels = (0,)
    pairs = ((2, 3),)
    _imp_ = staticmethod(lambda *args: AngularWave.numeric(*args))

    @staticmethod
    def formula(*args: Any) -> Expr:
        return _components.angular_function(args[:3], basis_of(args[8]), *args[3:8])

    @staticmethod
    def floats(*args: Any) -> Any:
        return _components.angular_values(args[:3], basis_of(args[8]), *args[3:8])

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        letter = r"\mathcal{Y}" + basis_mark(self.args[8])
        return show.tex_function(printer, letter, (), self.args[:4], self.args[4:8], exp)


def pair_sign(n: Any, basis: str) -> Any:
    """S+ and the Laguerre polynomial differ in sign, so a laboratory state has (-1)**n."""
    return (-1) ** n if basis == "lab" else 1


class Wave(_Rotating):
    """``Wave(N, lam, mu, L, M, beta, gamma, t1, t2, t3, kappa=1, basis="intrinsic")``: a state.

    It is a ``Radial`` times an ``AngularWave``, and in the laboratory basis times (-1)**n.

    >>> import racahpy as rp
    >>> from racahpy import oscillator
    >>> oscillator.Wave(4, 2, 0, 4, 1, oscillator.beta, *rp.angles("gamma t1 t2 t3")).unfold()
    AngularWave(2, 0, 4, 1, gamma, t1, t2, t3)*Radial(2, 1, beta)
    """

    nargs = 12
    angle_count = 7
    parameters = "kappa", "basis"
    labels = (1,)
    naturals = (0,)
    pairs = ((3, 4),)
    _imp_ = staticmethod(lambda *args: Wave.numeric(*args))

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        N, lam = doubled[:2]
        is_off_shell = N is not None and lam is not None and (lam > N or (N - lam) & 2)
        return bool(is_off_shell) or super().is_forbidden(doubled)

    @staticmethod
    def formula(*args: Any) -> Expr:
        N, lam, mu, L, M, beta, *angles, kappa, code = args
        n = (N - lam) // 2
        angular = AngularWave.formula(lam, mu, L, M, *angles, code)
        return pair_sign(n, basis_of(code)) * radial_function(lam, n, beta, kappa) * angular

    @staticmethod
    def floats(*args: Any) -> Any:
        N, lam, mu, L, M, beta, *angles, kappa, code = args
        n = (N - lam) // 2
        angular = AngularWave.floats(lam, mu, L, M, *angles, code)
        return pair_sign(n, basis_of(code)) * radial_values(lam, n, beta, kappa) * angular

    def support(self) -> tuple[Basic, ...]:
        N, lam = self.args[:2]
        return conditions([*super().support(), Projection(N - lam, 0), is_even(N - lam)])

    def unfold(self) -> Expr:
        N, lam, mu, L, M, beta, *angles, kappa, code = self.args
        n = (N - lam) / 2
        angular = AngularWave(lam, mu, L, M, *angles, code)
        return pair_sign(n, basis_of(code)) * Radial(lam, n, beta, kappa) * angular

    def _eval_expand_func(self, **hints: Any) -> Expr:
        return self.unfold().expand(func=True, **ONLY_FUNCTIONS)

    def fdiff(self, argindex: int = 1) -> Expr:
        if argindex not in (6, 11):
            return super().fdiff(argindex)
        args, variable = list(self.args), sympy.Dummy(positive=True)
        args[argindex - 1] = variable
        return Wave(*args).unfold().diff(variable).subs(variable, self.args[argindex - 1])

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        shown = self.args[5 : 10 + (self.args[10] != 1)]
        letter = r"\psi" + basis_mark(self.args[11])
        return show.tex_function(printer, letter, (), self.args[:5], shown, exp)
