"""Wigner's d function in terms of other special functions, for any signs of its projections.

The formulas are those of chapter 4 of Varshalovich, Moskalev and Khersonskii, with the ranges
of the projections and of the angle made unrestricted.
"""

from __future__ import annotations

from collections.abc import Callable

from sympy import (
    Abs,
    Add,
    Dummy,
    Eq,
    Expr,
    KroneckerDelta,
    Max,
    Min,
    Mul,
    Piecewise,
    Poly,
    S,
    Sum,
    Symbol,
    assoc_legendre,
    binomial,
    cos,
    factorial,
    factorial2,
    floor,
    gegenbauer,
    hyper,
    jacobi,
    pi,
    rf,
    sign,
    sin,
    sqrt,
)

from racahpy.coefficients._halves import twice
from racahpy.nodes._angular import SmallD, Ylm
from racahpy.nodes._binder import Bound
from racahpy.nodes._explicit import half_angle_series, in_full_angles, in_half_angles
from racahpy.nodes._guards import Projection
from racahpy.nodes._names import with_prime

Formula = Callable[..., Expr]


def _where_allowed(formula: Formula, j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    """The formula where the projections are allowed, and zero elsewhere.

    A plain factor would not do: SymPy's polynomials raise an error at a negative degree.
    """
    needed = (x for x in (m, k) if not (x == 0 and j.is_integer and j.is_nonnegative))
    guard = Mul(*(Projection(j, x) for x in needed))
    if guard is S.Zero:
        return guard
    turns = beta / pi
    if turns.is_Integer:
        phase = j * turns if turns.is_even else j * turns - k
        return (-1) ** phase * KroneckerDelta(m, k if turns.is_even else -k) * Projection(j, m)
    return Piecewise((formula(j, m, k, beta), Eq(guard, 1)), (0, True))


def _jacobi_parts(j: Expr, m: Expr, k: Expr, beta: Expr) -> tuple[Expr, Expr, Expr, Expr]:
    """The degree, the two parameters, and the sign times the powers of sine and cosine."""
    a, b = Abs(m - k), Abs(m + k)
    powers = sin(beta / 2) ** a * cos(beta / 2) ** b
    return j - (a + b) / 2, a, b, (-1) ** ((m - k + a) / 2) * powers


def _jacobi(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    n, a, b, powers = _jacobi_parts(j, m, k, beta)
    norm = sqrt(factorial(n) * factorial(n + a + b) / (factorial(n + a) * factorial(n + b)))
    return norm * powers * jacobi(n, a, b, cos(beta), evaluate=bool(n.is_Number))


def _hyper(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    n, a, b, powers = _jacobi_parts(j, m, k, beta)
    norm = sqrt(binomial(n + a, a) * binomial(n + a + b, a))
    return norm * powers * hyper((-n, n + a + b + 1), (a + 1,), sin(beta / 2) ** 2)


def _legendre_norm(l: Expr, m: Expr) -> Expr:
    """The factor before a function of |m| that is positive near beta = 0."""
    return (-1) ** ((m + Abs(m)) / 2) * sqrt(factorial(l - Abs(m)) / factorial(l + Abs(m)))


def _gegenbauer(l: Expr, m: Expr, _: Expr, beta: Expr) -> Expr:
    a = Abs(m)
    odd = factorial2(2 * a - 1) if a.is_Number else factorial(2 * a) / (2**a * factorial(a))
    return _legendre_norm(l, m) * odd * sin(beta) ** a * gegenbauer(l - a, a + S.Half, cos(beta))


def _assoc_legendre(l: Expr, m: Expr, _: Expr, beta: Expr) -> Expr:
    # The function holds |sin(beta)|**|m|, so the sign of the sine must be put back.
    a = Abs(m)
    turn = S.One if a.is_even else (-sign(sin(beta))) ** (1 if a.is_odd else a)
    return _legendre_norm(l, m) * turn * assoc_legendre(l, a, cos(beta))


def _index(*others: Expr) -> Symbol:
    taken, name = {x.name for other in others for x in other.atoms(Symbol)}, "s"
    while name in taken:
        name = with_prime(name)
    return Bound(name, integer=True)


def _wigner_sum(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    def term(s: Expr) -> Expr:
        below = factorial(j + k - s) * factorial(s) * factorial(m - k + s) * factorial(j - m - s)
        powers = cos(beta / 2) ** (2 * j + k - m - 2 * s) * sin(beta / 2) ** (m - k + 2 * s)
        return (-1) ** (m - k + s) * powers / below

    norm = sqrt(factorial(j + m) * factorial(j - m) * factorial(j + k) * factorial(j - k))
    if j in (m, -k):
        return norm * term(S.Zero)
    if j in (-m, k):
        return norm * term(k - m)
    s = _index(j, m, k, beta)
    return norm * Sum(term(s), (s, Max(0, k - m), Min(j + k, j - m)))


def _cosine_sum(l: Expr, m: Expr, _: Expr, beta: Expr) -> Expr:
    a, s = Abs(m), _index(l, m, beta)
    below = 2**l * factorial(s) * factorial(l - s) * factorial(l - a - 2 * s)
    term = (-1) ** s * factorial(2 * l - 2 * s) / below * cos(beta) ** (l - a - 2 * s)
    return _legendre_norm(l, m) * sin(beta) ** a * Sum(term, (s, 0, floor((l - a) / 2)))


def _sine_sum(l: Expr, m: Expr, _: Expr, beta: Expr) -> Expr:
    """Gauss's series in sin(beta)**2, after one cosine is taken out if l - m is odd."""
    a, s = Abs(m), _index(l, m, beta)
    odd = (1 - (-1) ** (l - a)) / 2
    top = (l - a - odd) / 2
    term = binomial(top, s) * rf(top + a + odd + S.Half, s) / factorial(a + s)
    norm = _legendre_norm(l, m) * factorial(l + a) / (2**a * factorial(l - a))
    total = Sum((-1) ** s * term * sin(beta) ** (a + 2 * s), (s, 0, top))
    return norm * cos(beta) ** odd * total


def _half_sine_sum(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    """The Jacobi polynomial in powers of sin(beta/2)**2."""
    n, a, b, powers = _jacobi_parts(j, m, k, beta)
    s = _index(j, m, k, beta)
    norm = sqrt(factorial(n) * factorial(n + a) / (factorial(n + b) * factorial(n + a + b)))
    term = factorial(n + a + b + s) / (factorial(s) * factorial(n - s) * factorial(a + s))
    return norm * powers * Sum((-1) ** s * term * sin(beta / 2) ** (2 * s), (s, 0, n))


def _half_cosine_sum(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    return (-1) ** (j + m) * _half_sine_sum(j, m, -k, pi - beta)


def _by_orbital(formula: Formula, j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr | None:
    """d from ``formula(l, m, beta)``, which gives d(l, m, 0), if a projection is at most 1.

    The recursion that lowers j and |k| by a half has no pole at any angle.
    """
    sizes = [abs(x) if x.is_Rational else S.Infinity for x in (m, k)]
    if min(sizes) > 1:
        return None
    if sizes[0] < sizes[1]:
        m, k = -k, -m
    weights, step = {m: S.One}, S.Half * sign(k)
    while k:
        lowered: dict[Expr, Expr] = {}
        for p, weight in weights.items():
            for u, factor in (step, cos(beta / 2)), (-step, 2 * step * sin(beta / 2)):
                term = weight * factor * sqrt(j + 2 * u * p) / sqrt(j + abs(k))
                lowered[p - u] = lowered.get(p - u, S.Zero) + term
        j, k, weights = j - S.Half, k - step, lowered
    return Add(*(weight * formula(j, p, beta) for p, weight in weights.items()))


def _guarded(formula: Formula) -> Formula:
    return lambda l, m, beta: _where_allowed(formula, l, m, S.Zero, beta)


def _from_harmonic(l: Expr, m: Expr, beta: Expr) -> Expr:
    harmonic = Ylm(l, m, beta, 0)
    return harmonic and 2 * sqrt(pi) * harmonic / sqrt(2 * l + 1)


def in_jacobi(d: SmallD) -> Expr:
    """d as a Jacobi polynomial in cos(beta)."""
    return _where_allowed(_jacobi, *d.args)


def in_hyper(d: SmallD) -> Expr:
    """d as a terminating hypergeometric series in sin(beta/2)**2."""
    return _where_allowed(_hyper, *d.args)


def in_gegenbauer(d: SmallD) -> Expr | None:
    """d in Gegenbauer polynomials, if a projection is 0, 1/2 or 1 in size."""
    return _by_orbital(_guarded(_gegenbauer), *d.args)


def in_assoc_legendre(d: SmallD) -> Expr | None:
    """d in associated Legendre functions, if a projection is 0, 1/2 or 1 in size."""
    return _by_orbital(_guarded(_assoc_legendre), *d.args)


def in_harmonics(d: SmallD) -> Expr | None:
    """d in spherical harmonics at phi = 0, if a projection is 0, 1/2 or 1 in size."""
    return _by_orbital(_from_harmonic, *d.args)


def with_symbols(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    """d as a finite sum of sines and cosines: of beta if a projection is 0, else of beta/2."""
    if 0 in (m, k) and j not in (m, -m, k, -k):
        return _where_allowed(_cosine_sum, j, m - k, S.Zero, beta)
    return _where_allowed(_wigner_sum, j, m, k, beta)


def _doubled(d: SmallD) -> tuple[int, int, int] | None:
    if not all(x.is_Rational for x in d.quantum_numbers):
        return None
    j, m, k = map(twice, d.quantum_numbers)
    return j, m, k


def in_wigner_sum(d: SmallD) -> Expr:
    """d as Wigner's sum, which is homogeneous in the sine and cosine of beta/2."""
    labels = _doubled(d)
    return in_half_angles(*labels, d.args[3]) if labels else _where_allowed(_wigner_sum, *d.args)


def _powers_with_symbols(j: Expr, m: Expr, k: Expr, beta: Expr, function: type, half: bool) -> Expr:
    is_one_term = j in (m, -m, k, -k)
    if half and not is_one_term:
        formula = _half_sine_sum if function is sin else _half_cosine_sum
        return _where_allowed(formula, j, m, k, beta)
    if function is sin and 0 in (m, k) and not is_one_term:
        return _where_allowed(_sine_sum, j, m - k, S.Zero, beta)
    return with_symbols(j, m, k, beta)


def in_powers(d: SmallD, function: type, half: bool) -> Expr:
    """d as a polynomial in the sine or the cosine, with the other to the first power at most."""
    if (labels := _doubled(d)) is None:
        j, m, k, beta = d.args
        return _powers_with_symbols(j, m, k, beta, function, half)
    beta, x = d.args[3], Dummy(real=True)
    if half:
        factor, angle, written = half_angle_series(*labels)[0], x / 2, in_half_angles(*labels, x)
    else:
        written, angle = in_full_angles(*labels, x), x
        factor = written.as_independent(sin(x), cos(x), as_Add=False)[0]
    kept, other = function(angle), (cos if function is sin else sin)(angle)
    polynomial = Poly(written / factor, other, kept).rem(Poly(other**2 + kept**2 - 1, other, kept))
    powers, rest = polynomial.terms_gcd()
    return (factor * other ** powers[0] * kept ** powers[1] * rest.as_expr()).xreplace({x: beta})
