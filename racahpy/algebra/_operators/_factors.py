"""The terms of a tensor operator: single operators, and products of them coupled to a rank."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sympy import Expr, S

from racahpy._limits import Limit
from racahpy.algebra._operators._labels import tex_name
from racahpy.algebra._operators._node import tex_operator
from racahpy.nodes._printing import tex

FACTORS = Limit("OPERATOR_FACTORS", 32)

GENERAL, UNIT = "general", "unit"
TENSOR, DOT, PLAIN = "tensor", "dot", "plain"


@dataclass(frozen=True)
class Single:
    """One operator. ``kind`` is GENERAL, UNIT or a letter; no ``on`` means the whole system."""

    kind: str
    name: str
    rank: Expr
    on: tuple[str, ...] = ()
    p: Expr = S.Zero  # the component of D in the body's frame

    size = 1

    def __repr__(self) -> str:
        if self.kind == UNIT:
            return "1"
        items = {"J": [], "D": [self.rank, self.p]}.get(self.kind, [self.rank])
        shown = [*map(str, items)]
        if self.on:
            shown.append(f"on={self.on[0] if len(self.on) == 1 else self.on!r}")
        return f"{self.name}({', '.join(shown)})"

    def tex(self, printer: Any) -> str:
        if self.kind == UNIT:
            return "1"
        text = r"\mathbf{J}" if self.kind == "J" else tex_operator(self.name, self.rank, printer)
        if self.kind == "D":
            text = rf"D^{{({tex(printer, self.rank)})\,*}}_{{\cdot\,{tex(printer, self.p)}}}"
        parts = ", ".join(tex_name(x, printer) for x in self.on)
        return rf"{text}\left({parts}\right)" if parts else text


@dataclass(frozen=True)
class Pair:
    """Two factors coupled to a rank, of which the second acts first.

    With ``style`` DOT it is their scalar product; with PLAIN one of them is a scalar.
    """

    first: Single | Pair
    second: Single | Pair
    rank: Expr
    style: str

    def __post_init__(self) -> None:
        FACTORS.check(self.size, "the number of factors in a product of operators")

    @cached_property
    def size(self) -> int:
        return self.first.size + self.second.size

    def __repr__(self) -> str:
        if self.style == TENSOR:
            return f"[{self.first} x {self.second}]({self.rank})"
        return (
            f"({self.first} . {self.second})"
            if self.style == DOT
            else f"{self.first}*{self.second}"
        )

    def tex(self, printer: Any) -> str:
        first, second = self.first.tex(printer), self.second.tex(printer)
        if self.style == TENSOR:
            return rf"\left[{first} \otimes {second}\right]^{{({tex(printer, self.rank)})}}"
        if self.style == DOT:
            return rf"\left({first} \cdot {second}\right)"
        return rf"{first}\,{second}"


Factor = Single | Pair

IDENTITY = Single(UNIT, "1", S.Zero)


def paired(first: Factor, second: Factor, rank: Expr, style: str) -> Factor:
    """The product, without a factor that is the identity."""
    for one, other in (first, second), (second, first):
        if one == IDENTITY and other.rank == rank:
            return other
    return Pair(first, second, rank, style)
