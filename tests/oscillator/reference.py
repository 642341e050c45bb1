"""The papers' definitions and plain boson algebra in floats, sharing no code with the package."""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from math import comb, prod, sqrt
from math import factorial as f

import numpy as np

from tests.oracle import clebsch_gordan

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(120)
GAMMA = (_POINTS + 1) * np.pi / 2
MEASURE = _WEIGHTS * np.pi / 2 * np.sin(3 * GAMMA)


def _s(r, K, gamma):
    K = abs(K)
    terms = (
        (2 * sqrt(3)) ** (K // 2 - 2 * q)
        / (f(r - 2 * q + K // 2) * f(q - K // 2) * f(q))
        * np.cos(gamma) ** (r + K // 2 - 2 * q)
        * np.sin(gamma) ** (2 * q - K // 2)
        for q in range(K // 2, (2 * r + K) // 4 + 1)
    )
    return sqrt(f(2 * r + K) * f(2 * r - K) / f(4 * r) * 6**r) * f(r) * sum(terms)


def _g(n, L, K, gamma):
    if L & 1:
        return np.sin(3 * gamma) * sum(
            sign * clebsch_gordan(L - 3, k, 3, K - k, L, K) * _g(n, L - 3, abs(k), gamma)
            for sign, k in ((1, K - 2), (-1, K + 2))
            if abs(k) <= L - 3
        )
    return (-sqrt(2)) ** n * sum(
        clebsch_gordan(L - 2 * n, k, 2 * n, K - k, L, K)
        * _s(L // 2 - n, k, gamma)
        * _s(n, K - k, -2 * gamma)
        for k in range(2 * n - L, L - 2 * n + 1, 2)
        if abs(K - k) <= 2 * n
    )


def _c(r, n, lam, mu, sigma, tau, odd):
    top = 3**n * f(sigma) * f(lam) * (-2) ** r * f(2 * (mu + tau - r) + odd) * f(3 * r)
    bottom = 2 ** (mu + n) * f(n) * f(2 * lam + 1) * f(r) * f(mu + tau - r)
    total = sum(
        (-4) ** s
        * f(tau + s)
        * f(2 * lam + 1 - 2 * s)
        / (f(s) * f(sigma - s) * f(tau - n + s) * f(3 * r - tau + n - s) * f(lam - s))
        for s in range(max(n - tau, 0), min(sigma, lam, 3 * r - tau + n) + 1)
    )
    return top / (bottom * f(mu + tau - n - 2 * r)) * total


def phi(lam, mu, L, K, gamma=GAMMA):
    """Deveikis et al., eqs. (61) to (65)."""
    odd = L & 1
    sigma, tau = L - lam + 3 * mu, lam - 3 * mu - (L + 3 * odd) // 2
    total = 0 * gamma
    for n in range(min((L - 3 * odd) // 2, mu + tau) + 1):
        weight = sum(
            _c(r, n, lam, mu, sigma, tau, odd) / 2**r * np.cos(3 * gamma) ** (mu + tau - n - 2 * r)
            for r in range((mu + tau - n) // 2 + 1)
        )
        total = total + (-1) ** (mu + tau - n) / sqrt(2**n) * weight * _g(n, L, abs(K), gamma)
    return total * (-1) ** (L * (K < 0))


def even(L):
    return range(-(L & ~1), L + 1, 2)


def allowed(lam, L):
    """Yannouleas and Pacheco, eqs. (4) and (5)."""
    return [mu for mu in range(lam + 1) if (L + 3 * (L & 1)) / 2 <= lam - 3 * mu <= L]


def overlap(first, second):
    return sum(first[K] * second[K] for K in first) @ MEASURE


@cache
def orthogonalised(lam, mu, L):
    """Yannouleas and Pacheco, eq. (7), by K."""
    start = found = {K: phi(lam, mu, L, K) for K in even(L)}
    for lower in (orthogonalised(lam, nu, L) for nu in allowed(lam, L) if nu < mu):
        share = overlap(lower, start) / overlap(lower, lower)
        found = {K: found[K] - share * lower[K] for K in found}
    return found


def reduced_wigner(a, b, c):
    """Yannouleas and Pacheco, eq. (14)."""
    first, second, third = (orthogonalised(*label) for label in (a, b, c))
    return (-1) ** (a[2] - b[2]) * sum(
        clebsch_gordan(a[2], K, b[2], k, c[2], K + k)
        * (first[K] * second[k] * third[-K - k] @ MEASURE)
        for K in first
        for k in second
        if -K - k in third
    )


def combined(*terms):
    """The sum of (weight, state) pairs; a state maps occupation numbers to amplitudes."""
    total = defaultdict(float)
    for weight, state in terms:
        for numbers, amplitude in state.items():
            total[numbers] += weight * amplitude
    return total


def _stepped(state, m, step):
    found = {}
    for numbers, amplitude in state.items():
        after = list(numbers)
        after[m + 2] += step
        if after[m + 2] >= 0:
            found[tuple(after)] = amplitude * sqrt(max(after[m + 2], numbers[m + 2]))
    return found


def create(m, state):
    return _stepped(state, m, 1)


def destroy(m, state):
    return _stepped(state, m, -1)


def alpha(m, state):
    return combined((sqrt(0.5), create(m, state)), ((-1) ** m * sqrt(0.5), destroy(-m, state)))


def ladder(step, state):
    ms = (m for m in range(-2, 3) if abs(m + step) <= 2)
    return combined(*((sqrt(6 - m * (m + step)), create(m + step, destroy(m, state))) for m in ms))


def pair(act, state):
    """S+ or S-, as ``act`` creates or destroys."""
    return combined(*(((-1) ** m / 2, act(m, act(-m, state))) for m in range(-2, 3)))


def dot(first, second):
    return sum(x * second.get(numbers, 0) for numbers, x in first.items())


def floats(amplitudes):
    return {numbers: float(x) for numbers, x in amplitudes.items()}


def distance(first, second):
    difference = combined((1, first), (-1, second))
    return sqrt(dot(difference, difference))


def _moved(step, poly):
    """L+ or L- on a polynomial in eta_m, with sqrt(6) eta_0 for a variable."""
    found = defaultdict(Fraction)
    for numbers, coefficient in poly.items():
        for m, weight in zip((-2, -1, 0, 1), (2, 1, 6, 2)):
            after = list(numbers)
            after[step * m + 2] -= 1
            after[step * (m + 1) + 2] += 1
            if min(after) >= 0:
                found[tuple(after)] += weight * numbers[step * m + 2] * coefficient
    return found


def projected(N, lam, mu, L, M):
    """Deveikis et al., eqs. (41), (45) and (47), on the scale of (43).

    The projection cancels badly, so it is done in fractions.
    """
    k = 3 * mu - lam
    raised = [{(0, lam - mu, 0, 0, mu): 1}]
    for _ in range(2 * lam - k):
        raised.append(_moved(1, raised[-1]))
    poly = {}
    for r in range(2 * lam - L, -1, -1):
        poly = _moved(-1, poly)
        for numbers, x in raised[r + L - k].items():
            poly[numbers] += Fraction((-1) ** r * x, f(r) * f(2 * L + 1 + r))
    state = {n: x * sqrt(6 ** n[2] * prod(map(f, n))) for n, x in poly.items()}
    scale = (2 * L + 1) * sqrt(f(2 * L) * f(L + k) / f(L - k))
    for _ in range(L - M):
        state = ladder(-1, state)
    scale /= f(L - M) * sqrt(comb(2 * L, L - M))
    for _ in range(n := (N - lam) // 2):
        state = pair(create, state)
    scale *= sqrt(2**n / (f(n) * prod(range(2 * lam + 5, N + lam + 4, 2))))
    return combined((scale, state))
