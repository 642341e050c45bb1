"""The expansion of a function on the sphere in spherical harmonics."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import mpmath
from sympy import (
    Abs,
    Add,
    Dummy,
    Expr,
    I,
    Integral,
    KroneckerDelta,
    Max,
    Min,
    Mul,
    Piecewise,
    Rational,
    S,
    Symbol,
    Tuple,
    conjugate,
    cos,
    exp,
    expand_func,
    expand_trig,
    jn,
    lambdify,
    legendre,
    pi,
    piecewise_fold,
    sin,
    sqrt,
)
from sympy.core.assumptions import check_assumptions
from sympy.core.function import AppliedUndef
from sympy.functions.special.polynomials import OrthogonalPolynomial

from racahpy._limits import Limit
from racahpy.nodes._angular import SmallD, Ylm
from racahpy.nodes._base import Node, as_expression
from racahpy.nodes._binder import Binder, SphereIntegral, refuse_namesakes
from racahpy.nodes._fourier import definite_integral
from racahpy.nodes._integrals import integrated
from racahpy.nodes._sympy_forms import from_sympy
from racahpy.nodes._toolbox._couple import couple
from racahpy.nodes._toolbox._lookup import as_count

MULTIPOLE = Limit("MULTIPOLE", 300)

_THETA, _PHI, _X = Dummy("theta", real=True), Dummy("phi", real=True), Dummy("x", real=True)
_TRIAL_VALUES = [Rational(n, 7) for n in (3, 12, -4, 14, -21, 7)]

Coefficients = Iterator[tuple[int, int, Expr]]


def multipole_expansion(f: Any, theta: Symbol, phi: Symbol, lmax: int) -> Expr:
    """The function f as a sum of ``Ylm(l, m, theta, phi)`` with l up to ``lmax``.

    The coefficients are exact. One that cannot be found stays a ``SphereIntegral``.

    >>> import racahpy as rp
    >>> from sympy import cos
    >>> theta, phi = rp.angles("theta phi")
    >>> rp.multipole_expansion(cos(theta) ** 2, theta, phi, 4)
    2*sqrt(pi)*Ylm(0, 0, theta, phi)/3 + 4*sqrt(5)*sqrt(pi)*Ylm(2, 0, theta, phi)/15
    """
    f = from_sympy(as_expression(f, "the function"))
    if not (isinstance(theta, Symbol) and isinstance(phi, Symbol)) or theta == phi:
        raise TypeError(f"theta and phi must be two different symbols, not {theta!r} and {phi!r}")
    refuse_namesakes(f, (theta, phi))
    lmax = as_count(lmax, "lmax")
    MULTIPOLE.check(lmax, "lmax")
    f = f.xreplace({theta: _THETA, phi: _PHI})
    if f.has(Ylm) and _has_only_numbers(f):
        f = couple(f)
    parts = defaultdict(list)
    for constant, shape in _terms(f):
        for l, m, coefficient in _coefficients(shape, lmax):
            parts[l, m].append(constant * coefficient)
    total = Add(*(Add(*x) * Ylm(l, m, theta, phi) for (l, m), x in parts.items()))
    return total.xreplace({_THETA: theta, _PHI: phi})


def _has_only_numbers(f: Expr) -> bool:
    nodes = (node for node in f.atoms(Node) if node.has(_THETA, _PHI))
    return all(x.is_number for node in nodes for x in node.quantum_numbers)


def _terms(f: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Pairs of a constant and a function of the angles."""
    constant, shape = f.as_independent(_THETA, _PHI, as_Add=False)
    if shape.is_Add:
        yield from ((constant * c, x) for term in shape.args for c, x in _terms(term))
    elif constant != 0:
        yield constant, shape


def _coefficients(shape: Expr, lmax: int) -> Coefficients:
    if isinstance(shape, legendre) and shape.args[1] == cos(_THETA):
        rank = shape.args[0]
        if rank.is_integer and rank.is_nonnegative:
            for l in range(lmax + 1):
                yield l, 0, 2 * sqrt(pi / (2 * l + 1)) * KroneckerDelta(rank, l)
            return
    if isinstance(shape, Ylm) and shape.angles == (_THETA, _PHI):
        rank, order = shape.quantum_numbers
        for l in range(lmax + 1) if not rank.is_number else [int(rank)] * bool(rank <= lmax):
            for m in range(-l, l + 1):
                yield l, m, KroneckerDelta(rank, l) * KroneckerDelta(order, m)
        return
    is_hopeless = shape.has(Binder) or not _has_only_numbers(shape)
    for m in range(-lmax, lmax + 1) if shape.has(_PHI) else [0]:
        mode = None
        if not is_hopeless:
            mode = integrated(shape * exp(-I * m * _PHI), [Tuple(_PHI, 0, 2 * pi)])
        for l in range(abs(m), lmax + 1) if mode != 0 else ():
            values = [None] if mode is None else [_polar(l, m, *x) for x in _terms(mode)]
            if None in values:
                yield l, m, SphereIntegral(conjugate(Ylm(l, m, _THETA, _PHI)) * shape, _THETA, _PHI)
            else:
                yield l, m, sqrt(2 * l + 1) / (2 * sqrt(pi)) * Add(*values)


def _polar(l: int, m: int, constant: Expr, shape: Expr) -> Expr | None:
    """The integral of constant * shape * d(l, m, 0) sin(theta) over theta."""
    d = SmallD(l, m, 0, _THETA)
    value = definite_integral(shape * d * sin(_THETA), _THETA, S.Zero, pi)
    if value is None and m == 0:
        value = _plane_wave(l, shape) if isinstance(shape, exp) else _inverse_distance(l, shape)
    if value is None and not shape.has(AppliedUndef):
        value = _over_cosine(shape, d)
    return None if value is None else constant * value


def _plane_wave(l: int, shape: exp) -> Expr | None:
    """Rayleigh's expansion of exp(i z cos(theta))."""
    z = shape.exp / (I * cos(_THETA))
    return None if z.has(_THETA) else expand_func(2 * I**l * jn(l, z)).expand()


def _inverse_distance(l: int, shape: Expr) -> Expr | None:
    """Laplace's expansion of 1/sqrt(a + b cos(theta)), in the smaller and the larger radius."""
    base, exponent = shape.as_base_exp()
    line = base.xreplace({cos(_THETA): _X})
    if exponent != -S.Half or line.has(_THETA) or line.diff(_X).has(_X):
        return None
    far, near = (sqrt(line.subs(_X, end).factor()) for end in (-1, 1))
    small, large = (far - near) / 2, (far + near) / 2
    weight, modulus = near.as_coeff_Mul()
    if isinstance(modulus, Abs) and modulus.args[0].is_real and far.is_real:
        radii = [(far + turn * weight * modulus.args[0]) / 2 for turn in (1, -1)]
        small, large = Min(*radii), Max(*radii)
    return 2 * small**l / ((2 * l + 1) * large ** (l + 1))


def _in_cosine(f: Expr) -> Expr:
    whole = {cos(_THETA): _X, sin(_THETA): sqrt(1 - _X**2)}
    halves = {cos(_THETA / 2): sqrt((1 + _X) / 2), sin(_THETA / 2): sqrt((1 - _X) / 2)}
    return expand_trig(expand_func(f)).xreplace(whole | halves)


def _over_cosine(shape: Expr, d: Expr) -> Expr | None:
    """The integral as a sum of moments, which the harmonics share."""
    if (in_cosine := _in_cosine(shape)).has(_THETA):
        variable, ends, weights = _THETA, (S.Zero, pi), expand_func(d) * sin(_THETA)
    else:
        variable, ends, weights, shape = _X, (S.NegativeOne, S.One), _in_cosine(d), in_cosine
    values = []
    for term in Add.make_args(weights.expand()):
        constant, power = term.as_independent(variable, as_Add=False)
        if (moment := _checked(Integral(Mul(shape, power), (variable, *ends)))) is None:
            return None
        values.append(constant * moment)
    total = Add(*values)
    return piecewise_fold(total) if total.has(Piecewise) else total.expand(deep=False)


@lru_cache(maxsize=512)
def _checked(integral: Integral) -> Expr | None:
    """SymPy's value of an integral, if quadrature confirms it at trial values of its parameters."""
    # At special values of an order or a quantum number, SymPy's general answer is often wrong.
    if integral.has(OrthogonalPolynomial) or any(x.is_rational for x in integral.free_symbols):
        return None
    value = integral.doit(meijerg=False)
    if value.has(Integral, S.NaN, S.Infinity, S.NegativeInfinity, S.ComplexInfinity):
        return None
    symbols = sorted(integral.free_symbols, key=str)
    choices = [[v for v in _TRIAL_VALUES if check_assumptions(v, x)] for x in symbols]
    if not all(choices):
        return None
    for trial in range(3 if symbols else 1):
        point = {x: v[(trial + n) % len(v)] for n, (x, v) in enumerate(zip(symbols, choices))}
        if _is_wrong(value.xreplace(point), integral.xreplace(point)):
            return None
    return value


def _is_wrong(value: Expr, integral: Integral) -> bool:
    ((variable, low, high),) = integral.limits
    function = lambdify(variable, integral.function, "mpmath")
    try:
        ends = mpmath.linspace(float(low), float(high), 13)
        estimate, error = mpmath.quad(function, ends, error=True)
        return not abs(complex(value) - estimate) <= 1e-6 * (1 + abs(estimate)) + 100 * min(
            error, 1e-5
        )
    except (ArithmeticError, NameError, TypeError, ValueError):
        return True
