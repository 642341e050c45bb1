"""The whole-number sums behind the 3j and 6j symbols, and their normalisations.

Every argument is a doubled quantum number, and is allowed unless the docstring says otherwise.
"""

from __future__ import annotations

from racahpy.coefficients._integers import Binomial, Whole


def ritchie_sum(j1: int, m1: int, j2: int, m2: int, j3: int, binomial: Binomial) -> Whole:
    """The whole number G of a Clebsch-Gordan coefficient G sqrt(N); Ritchie (2018), (5)."""
    k3 = (j1 + j2 - j3) >> 1
    k1, k2 = j2 - k3, j1 - k3
    p, q = (j1 - m1) >> 1, (j2 + m2) >> 1
    r, s = k2 - p, k1 - q
    first = max(0, -r, -s)
    term = total = binomial(k3, first) * binomial(k2, p - first) * binomial(k1, q - first)
    r += 1
    s += 1
    for k in range(first, min(k3, p, q)):
        term = term * ((k - k3) * (p - k) * (q - k)) // ((k + 1) * (r + k) * (s + k))
        total += term
    return -total if first & 1 else total


def three_j_norm(
    j1: int, m1: int, j2: int, m2: int, j3: int, binomial: Binomial
) -> tuple[Whole, Whole, tuple[int, ...]]:
    """Top, bottom and factorials of N / (2 j3 + 1); Ritchie (2018), (6), in binomials."""
    total = (j1 + j2 + j3) >> 1
    k3 = total - j3
    p1, p2, p3 = (j1 + m1) >> 1, (j2 + m2) >> 1, (j3 + m1 + m2) >> 1
    top = binomial(j1, k3) * binomial(j2, k3)
    bottom = (
        (total + 1) * binomial(total, k3) * binomial(j1, p1) * binomial(j2, p2) * binomial(j3, p3)
    )
    return top, bottom, (total + 1, j1 - k3, j2 - k3, k3, p1, j1 - p1, p2, j2 - p2, p3, j3 - p3)


def racah_sum(a: int, b: int, c: int, d: int, e: int, f: int, binomial: Binomial) -> Whole:
    """The whole number W in {a b c; d e f} = W sqrt(T(abc) / (T(aef) T(bdf) T(cde))).

    This is Racah's sum with its factorials gathered into binomials.
    """
    s0, s1, s2, s3 = (a + b + c) >> 1, (a + e + f) >> 1, (b + d + f) >> 1, (c + d + e) >> 1
    q1, q2, q3 = s0 - a + s1, s0 - b + s2, s0 - c + s3
    first = max(s0, s1, s2, s3)
    term = total = (
        binomial(first + 1, s0 + 1)
        * binomial(s0 - a, first - s1)
        * binomial(s0 - b, first - s2)
        * binomial(s0 - c, first - s3)
    )
    for t in range(first + 1, min(q1, q2, q3) + 1):
        u = t - 1
        up = (t + 1) * (u - q1) * (q2 - u) * (q3 - u)
        term = term * up // ((t - s0) * (t - s1) * (t - s2) * (t - s3))
        total += term
    return -total if first & 1 else total


def triangle(a: int, b: int, c: int, binomial: Binomial) -> tuple[Whole, tuple[int, ...]]:
    """T(abc) = (a+b+c+1)! / ((b+c-a)! (a+c-b)! (a+b-c)!), a whole number, and its factorials."""
    total = (a + b + c) >> 1
    ka, kb = total - a, total - b
    return (total + 1) * binomial(total, ka) * binomial(a, kb), (total + 1, ka, kb, total - c)


def racah_run(
    low: int, high: int, b: int, c: int, d: int, e: int, f: int, binomial: Binomial
) -> list[Whole]:
    """W(x b c; d e f) for x from low to high: Schulten and Gordon's recursion in whole numbers."""
    run = [racah_sum(x, b, c, d, e, f, binomial) for x in range(low, min(high, low + 2) + 1, 2)]
    if len(run) < 2:
        return run
    before, here = run
    bb, cc, dd, ee, ff = (j * (j + 2) for j in (b, c, d, e, f))
    linear, constant = bb + cc + ee + ff - 2 * dd, (bb - cc) * (ee - ff)
    near, far = (b - c) ** 2, (b + c + 2) ** 2
    other_near, other_far = (e - f) ** 2, (e + f + 2) ** 2
    for x in range(low + 2, high, 2):
        y = x + 2
        xx, xy, yy = x * x, x * y, y * y
        middle = 2 * (x + 1) * (xy * (linear - xy) + constant)
        below = y * (xx - near) * (other_far - xx)
        above = x * (yy - other_near) * (yy - far)
        before, here = here, (middle * here + below * before) // above
        run.append(here)
    return run
