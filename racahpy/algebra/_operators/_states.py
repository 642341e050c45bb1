"""States |j m> of one part of a system, and states of parts coupled to any depth."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sympy import Basic, Expr, Mul, S

from racahpy._limits import Limit
from racahpy.algebra._operators._labels import (
    Displayed,
    label,
    part_name,
    quantum_number,
    tex_labels,
)
from racahpy.nodes import Projection, Triad

PARTS = Limit("PARTS", 64)


def _projection(j: Expr, m: Any, name: str) -> Expr | None:
    if m is None:
        return None
    m = quantum_number(m)
    if Projection(j, m) == 0:
        raise ValueError(f"{name} = {m} is not a projection of j = {j}")
    return m


@dataclass(frozen=True, init=False, repr=False)
class Ket(Displayed):
    """The state |j m> of one part of a system, or without m the whole multiplet.

    ``on`` names the part, so that an operator can say what it acts on. ``labels`` are further
    quantum numbers, symbols or text: states whose labels differ are orthogonal. With ``K`` the
    state is that of a symmetric top, sqrt((2j + 1)/(8 pi**2)) times the conjugate of D(j, m, K).
    ``ket[m]`` is the member m of the multiplet. The same object serves as a bra.

    >>> import racahpy as rp
    >>> spin = rp.Ket(0.5, on="S")
    >>> spin[-0.5]
    Ket(1/2, -1/2, on='S')
    >>> rp.overlap(rp.Ket(1, labels="2p"), rp.Ket(1, labels="3p"))
    0
    """

    j: Expr
    m: Expr | None
    on: str
    labels: tuple[Basic, ...]
    K: Expr | None
    members: tuple[Ket, ...]

    def __init__(
        self, j: Any, m: Any = None, *, on: Any = "", labels: Any = (), K: Any = None
    ) -> None:
        j = quantum_number(j)
        if j.is_number and j < 0:
            raise ValueError(f"an angular momentum cannot be negative, but j is {j}")
        labels = labels if isinstance(labels, tuple | list) else (labels,)
        vars(self).update(
            j=j,
            m=_projection(j, m, "m"),
            on=part_name(on),
            labels=tuple(map(label, labels)),
            K=_projection(j, K, "K"),
            members=(),
        )

    def __getitem__(self, m: Any) -> Ket:
        if self.m is not None:
            raise ValueError(f"{self} has a projection already")
        return changed(self, m=_projection(self.j, m, "m"))

    @cached_property
    def parts(self) -> tuple[str, ...]:
        """The names of the parts, from left to right."""
        return tuple(x.on for x in leaves(self))

    def subs(self, *args: Any, **options: Any) -> Ket:
        """The state with SymPy's ``subs`` applied to each quantum number and label.

        >>> import racahpy as rp
        >>> j, m = rp.momenta("j"), rp.projections("m")
        >>> rp.Ket(j, m).subs(j, j + 1)
        Ket(j + 1, m)
        """

        def new(x: Any) -> Any:
            return x.subs(*args, **options) if isinstance(x, Expr) else x

        if self.members:
            first, second = (x.subs(*args, **options) for x in self.members)
            return CoupledKet(first, second, new(self.j), new(self.m))
        labels = [new(x) for x in self.labels]
        return Ket(new(self.j), new(self.m), on=self.on, labels=labels, K=new(self.K))

    def __repr__(self) -> str:
        items = [str(x) for x in (*self.members, self.j, self.m) if x is not None]
        if self.on:
            items.append(f"on={self.on!r}")
        if self.labels:
            items.append(f"labels=[{', '.join(map(str, self.labels))}]")
        if self.K is not None:
            items.append(f"K={self.K}")
        return f"{type(self).__name__}({', '.join(items)})"

    def _latex(self, printer: Any) -> str:
        return rf"\left| {self._latex_inside(printer)} \right\rangle"

    def _latex_inside(self, printer: Any) -> str:
        own = [x for x in (*self.labels, self.j, self.K, self.m) if x is not None]
        inner = ", ".join(x._latex_inside(printer) for x in self.members)
        return (rf"\left({inner}\right) " if inner else "") + tex_labels(own, printer)


class CoupledKet(Ket):
    """The state |(first, second) j m>, with the Clebsch-Gordan coefficient in that order.

    Either member may be coupled itself. All parts must have different names.

    >>> import racahpy as rp
    >>> orbit, spin = rp.Ket(1, on="L"), rp.Ket(0.5, on="S")
    >>> level = rp.CoupledKet(orbit, spin, 1.5)
    >>> rp.overlap([orbit[1], spin[-0.5]], level[0.5])
    sqrt(3)/3
    """

    def __init__(self, first: Ket, second: Ket, j: Any, m: Any = None) -> None:
        super().__init__(j, m)
        for member in first, second:
            if not isinstance(member, Ket):
                raise TypeError(
                    f"CoupledKet couples two Kets, such as Ket(1, on='L'), not {member!r}"
                )
            if member.m is not None:
                raise ValueError(
                    f"the projection of a member is summed over: leave m out of {member}"
                )
        check_parts(first.parts + second.parts)
        if Triad(first.j, second.j, self.j) == 0:
            raise ValueError(f"the momenta {first.j} and {second.j} cannot couple to {self.j}")
        vars(self)["members"] = first, second


def check_parts(parts: tuple[str, ...]) -> None:
    """Refuse a system with too many parts, or with two of one name."""
    PARTS.check(len(parts), "the number of parts")
    for name in parts:
        if parts.count(name) > 1:
            which = f"are named {name!r}" if name else "have no name"
            raise ValueError(f"two parts {which}; give each its own, as in Ket(j, on='L')")


def changed(ket: Ket, **fields: Any) -> Ket:
    """A copy with other fields, which are not checked."""
    new = object.__new__(type(ket))
    vars(new).update(vars(ket), **fields)
    vars(new).pop("parts", None)
    return new


def subtrees(ket: Ket) -> Iterator[Ket]:
    """The state, its members, their members and so on."""
    yield ket
    for member in ket.members:
        yield from subtrees(member)


def leaves(ket: Ket) -> list[Ket]:
    """The states of the single parts."""
    return [x for x in subtrees(ket) if not x.members]


def mapped(ket: Ket, new: Callable[[Any], Any]) -> Ket:
    """The multiplet with each quantum number and label replaced."""
    return changed(
        ket,
        j=new(ket.j),
        m=None,
        labels=tuple(map(new, ket.labels)),
        K=None if ket.K is None else new(ket.K),
        members=tuple(mapped(x, new) for x in ket.members),
    )


def guard(ket: Ket) -> Expr:
    """1 if the multiplet exists, and 0 if not."""
    if ket.members:
        first, second = ket.members
        return Mul(Triad(first.j, second.j, ket.j), guard(first), guard(second))
    return S.One if ket.K is None else Projection(ket.j, ket.K)
