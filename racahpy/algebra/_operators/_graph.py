"""A sum over projections as a list of vertices, which ``simplify`` reduces once for each shape."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from sympy import Dummy, Expr, KroneckerDelta, Mul, S

from racahpy.algebra._operators._wigner_eckart import wigner_eckart
from racahpy.algebra._simplify import simplify
from racahpy.nodes import ClebschGordan, Projection, RacahSum

COUPLING, ELEMENT, SAME = "coupling", "element", "same"


class Line(NamedTuple):
    """A momentum and its projection. Without m, the projection is summed over."""

    j: Expr
    m: Expr | None
    name: str  # for the index
    is_scalar: bool = False  # the line of an operator of rank 0


class Vertex(NamedTuple):
    """A Clebsch-Gordan coefficient, a Wigner-Eckart factor or a unit matrix, on numbered lines."""

    kind: str
    lines: tuple[int, ...]


def _factor(vertex: Vertex, js: Sequence[Expr], ms: Sequence[Expr]) -> Expr:
    args = [x for n in vertex.lines for x in (js[n], ms[n])]
    if vertex.kind == SAME:
        j, m, k, n = args
        return KroneckerDelta(j, k) * KroneckerDelta(m, n) * Projection(j, m)
    return ClebschGordan(*args) if vertex.kind == COUPLING else wigner_eckart(*args)


def uncoupled(lines: Sequence[Line], vertices: Sequence[Vertex]) -> Expr:
    """The sum as it is written down."""
    js, ms, indices = [x.j for x in lines], [], []
    for line in lines:
        if line.m is None and not line.is_scalar:
            indices.append(Dummy(line.name, rational=True))
            ms.append(indices[-1])
        else:
            ms.append(line.m or S.Zero)
    return RacahSum(Mul(*(_factor(x, js, ms) for x in vertices)), *indices)


@lru_cache(maxsize=1024)
def _derived(
    kinds: tuple[tuple[bool, bool], ...], vertices: tuple[Vertex, ...]
) -> tuple[list[Line], Expr]:
    lines = [
        Line(
            S.Zero if is_scalar else Dummy("j", rational=True, nonnegative=True),
            None if is_summed else Dummy("m", rational=True),
            f"m{n}",
            is_scalar,
        )
        for n, (is_summed, is_scalar) in enumerate(kinds)
    ]
    return lines, simplify(uncoupled(lines, vertices))


def recoupled(lines: Sequence[Line], vertices: Sequence[Vertex]) -> Expr:
    """The same sum in 6j and 9j symbols."""
    general, formula = _derived(tuple((x.m is None, x.is_scalar) for x in lines), tuple(vertices))
    pairs = (pair for old, new in zip(general, lines) for pair in ((old.j, new.j), (old.m, new.m)))
    return formula.xreplace({old: new for old, new in pairs if isinstance(old, Dummy)})
