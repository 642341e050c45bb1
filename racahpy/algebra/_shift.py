"""Taking a sum out of a term, however its indices were written.

A rule that sums some factors needs whole steps of the indices that move those factors' forms in
a given way and leave all others alone. The term is then constant along each orbit of the steps,
so the rule replaces the factors by their sum over an orbit and picks one point of each.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from sympy import Dummy, Expr, S

from racahpy.algebra._linear import ZERO, Lin, linear_pieces, solver_for, total
from racahpy.algebra._term import Term


@lru_cache(maxsize=1024)
def step(n: int) -> Lin:
    """The size of the n-th independent step."""
    return Lin({Dummy(f"step{n}"): 1})


class Shift:
    """How far each index moves, in terms of the steps."""

    def __init__(self, others: Term, moved: dict[Expr, Lin]) -> None:
        self._others, self._moved = others, moved

    def rate(self, form: Lin) -> Lin:
        return total(self._moved[x] * c for x, c in form.terms.items() if x in self._moved)

    def angle(self, n: int) -> Lin:
        """The angle by which the n-th step turns the other factors, less whole turns."""
        (atom,) = step(n).terms
        angle = Lin({S.Pi: 1}) * (self.rate(self._others.phase)[atom] % 2)
        for name, form in self._others.turns.items():
            angle = angle.plus(Lin.of(name), self.rate(form)[atom])
        return angle

    @property
    def keeps_turns(self) -> bool:
        return not any(map(self.rate, self._others.turns.values()))

    @property
    def keeps_phase(self) -> bool:
        return not any(c % 2 for c in self.rate(self._others.phase).terms.values())


def find_shift(
    others: Term, moves: Iterable[tuple[Lin, Lin]], still: Iterable[Lin] = ()
) -> Shift | None:
    """Steps that move each form by its partner, and no form of ``still`` or the other factors."""
    indices = others.indices
    equations = solver_for(indices)
    fixed = [(form, ZERO) for form in (*still, *others.rigid_forms(indices))]
    for form, distance in (*fixed, *moves):
        inner = (f for x in form.terms if x.args for f in linear_pieces(x, indices))
        if equations.add(form.part(indices) - distance) or any(map(equations.add, inner)):
            return None
    loose = dict.fromkeys(indices, ZERO)
    moved = {x: value.subs(loose) for x, value in equations.solved.items()}
    shift = Shift(others, moved)
    distances = (*moved.values(), *map(shift.rate, others.wholes))
    return None if any(c % 1 for f in distances for c in f.terms.values()) else shift
