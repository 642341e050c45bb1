"""The 3j and 6j symbols at large momenta, where they become triangles and tetrahedra.

A momentum j stands for a vector of length j + 1/2.
"""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Expr, S, acos, atan2, cos, pi, sqrt

from racahpy.nodes._angular import SmallD
from racahpy.nodes._coupling import SixJ, ThreeJ
from racahpy.nodes._toolbox._arrangements import SIX_J
from racahpy.nodes._toolbox._lookup import as_count
from racahpy.nodes._toolbox._writing import sign

HALF = S.Half


def _dot(a: Expr, b: Expr, c: Expr) -> Expr:
    """The scalar product of two sides of a triangle, from the squares of all three."""
    return (a + b - c) / 2


def three_j(*args: Expr) -> Expr:
    """For three large momenta whose vectors close to a triangle with these projections, and
    not nearly to a vertical one (Ponzano and Regge). Error: 1/j of the amplitude.
    """
    lengths, heights = [j + HALF for j in args[:3]], args[3:]
    squares = [x**2 for x in lengths]
    a, b, c = (x - m**2 for x, m in zip(squares, heights))
    twice_area = sqrt(a * b - _dot(a, b, c) ** 2)
    phase = heights[0] * atan2(twice_area, -_dot(a, c, b))
    phase -= heights[1] * atan2(twice_area, -_dot(b, c, a))
    for n, length in enumerate(lengths):
        own, following, last = (squares[(n + step) % 3] for step in range(3))
        tilt = own * heights[(n + 1) % 3] + heights[n] * _dot(own, following, last)
        phase += length * atan2(twice_area * length, -tilt)
    return -sign(args[0] + args[1] - args[2]) * cos(phase + pi / 4) / sqrt(pi * twice_area)


def six_j(*args: Expr) -> Expr:
    """For six large momenta that are the edges of a tetrahedron, and not of a nearly flat one
    (Ponzano and Regge). Error: 1/j of the amplitude.
    """
    squares = [(j + HALF) ** 2 for j in args]
    a, b, c, d, e, f = squares
    ab, af, bf = _dot(a, b, c), _dot(a, f, e), _dot(b, f, d)
    box = sqrt(a * b * f + 2 * ab * af * bf - a * bf**2 - b * af**2 - f * ab**2)
    terms = []
    for n, j in enumerate(args):
        a, b, c, d, e, f = (squares[k] for k in next(x for x in SIX_J if x[0] == n))
        outer = atan2(box * (j + HALF), _dot(a, b, c) * _dot(a, f, e) - a * _dot(b, f, d))
        terms.append((j + HALF) * outer)
    return cos(Add(*terms) + pi / 4) / sqrt(2 * pi * box)


def _small(momenta: Sequence[Expr], position: int | None) -> int:
    if position is not None:
        return as_count(position, "the position of the small momentum", 1, len(momenta)) - 1
    numbers = [n for n, j in enumerate(momenta) if j.is_number]
    if not numbers:
        raise ValueError("no momentum is a number, so say by position which one is small")
    return min(numbers, key=momenta.__getitem__)


def three_j_one_small(*args: Expr, position: int | None) -> Expr:
    """For two large momenta and a small one, at any projections short of the largest (Edmonds).
    Error: 1/j**2 of the amplitude.
    """
    n = _small(args[:3], position)
    a, s, c, p, q, r = (args[(n + step) % 3 + row] for row in (0, 3) for step in (-1, 0, 1))
    angle = acos((p - r) / (a + c + 1))
    return sign(a - s - r) * SmallD(s, q, c - a, angle) / sqrt(a + c + 1)


def six_j_one_small(*args: Expr, position: int | None) -> Expr:
    """For five large momenta and a small one, with no flat triangle among them (Edmonds).
    Error: 1/j**2 of the amplitude.
    """
    n = _small(args, position)
    a, b, c, s, e, f = (args[k] for k in next(x for x in SIX_J if x[3] == n))
    first, second = (b + f + 1) / 2, (c + e + 1) / 2
    angle = acos(_dot(first**2, second**2, (a + HALF) ** 2) / (first * second))
    size = 1 / (sqrt(b + f + 1) * sqrt(c + e + 1))
    return sign(a + c + s + f) * size * SmallD(s, f - b, e - c, angle)


def six_j_three_small(*args: Expr) -> Expr:
    """For a small triad and three large momenta (Racah). The triad is the one with the least
    numbers, or else the first row. Error: 1/j of the amplitude.
    """

    def size(triad: Sequence[int]) -> tuple[int, Expr]:
        numbers = [args[n] for n in triad if args[n].is_number]
        return -len(numbers), Add(*numbers)

    triad = set(min(SixJ.triads, key=size))
    a, b, c, d, e, f = (args[k] for k in next(x for x in SIX_J if set(x[:3]) == triad))
    symbol = ThreeJ(a, b, c, e - f, f - d, d - e)
    return sign(b + c - a + 2 * d) * symbol / sqrt(2 * (d + e + f) / 3 + 1)
