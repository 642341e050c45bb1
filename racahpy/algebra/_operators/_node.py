"""The reduced matrix element of an operator of which only the rank is known."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sympy import Basic, Derivative, Expr, S, Symbol
from sympy.core.parameters import global_parameters
from sympy.printing.pretty.stringpict import prettyForm

from racahpy.algebra._operators._labels import (
    Text,
    label,
    quantum_number,
    tex_labels,
    tex_name,
)
from racahpy.algebra._operators._states import Ket
from racahpy.algebra._operators._wigner_eckart import EDMONDS, checked_convention
from racahpy.nodes import Node, Triad
from racahpy.nodes import _printing as show


class Row(Expr):
    """A state's labels and momentum. It is an ``Expr``, as code that walks a node expects."""

    is_commutative = True
    is_number = False

    def _sympystr(self, printer: Any) -> str:
        return f"({', '.join(map(printer._print, self.args))}{',' * (len(self.args) == 1)})"

    _sympyrepr = _sympystr

    def _latex(self, printer: Any) -> str:
        return _tex(self, printer)


def _stored(state: Any, *, is_member: bool = False) -> Basic:
    """A state as an argument: j, (label, ..., j) or (member, member, j)."""
    if isinstance(state, Ket):
        if state.m is not None:
            raise ValueError(f"a reduced element has no projections: leave m out of {state}")
        # Without the names, (L, S) and (S, L) would be the same state at equal momenta.
        name = [state.on] if is_member and not state.members else []
        members = [_stored(x, is_member=True) for x in state.members]
        state = *members, *name, *state.labels, *([] if state.K is None else [state.K]), state.j
    if isinstance(state, Row):
        state = state.args
    if not isinstance(state, tuple | list):
        return quantum_number(state)
    if not state:
        raise ValueError("a state needs at least its angular momentum")
    *items, j = state
    nested = [isinstance(x, tuple | list | Row) for x in items]
    if any(nested) and nested != [True, True]:
        raise ValueError(f"a coupled state is (member, member, j), not {state}")
    items = [_stored(x, is_member=True) if any(nested) else label(x) for x in items]
    return Row(*items, quantum_number(j)) if items or is_member else quantum_number(j)


def _momentum(state: Basic) -> Expr:
    return state.args[-1] if isinstance(state, Row) else state


def _members(state: Basic) -> tuple[Basic, ...]:
    return state.args[:2] if isinstance(state, Row) and isinstance(state.args[0], Row) else ()


def _triads(state: Basic) -> Iterator[tuple[Expr, ...]]:
    if members := _members(state):
        yield tuple(map(_momentum, (*members, state)))
        for member in members:
            yield from _triads(member)


class ReducedElement(Node):
    """``ReducedElement(bra, name, k, ket)`` is (bra || T(k) || ket) for the operator of that name.

    A state is a ``Ket``, a bare momentum, or a tuple of labels that ends in the momentum. A fifth
    argument ``"brink-satchler"`` makes it the element of that convention, which is smaller by
    sqrt(2 j + 1) of the bra. The node is zero unless the momenta can couple, and is not taken
    to be real. ``reduced_element`` and ``matrix_element`` make such nodes.

    >>> import racahpy as rp
    >>> j = rp.momenta("j")
    >>> moment = rp.ReducedElement(("4f", j), "Q", 2, ("4f", j))
    >>> moment.subs(j, 3.5), moment.subs(j, 0.5)
    (ReducedElement(('4f', 7/2), Q, 2, ('4f', 7/2)), 0)
    """

    nargs = 4, 5
    parameters = ("convention",)
    is_number = False

    def __new__(
        cls,
        bra: Any,
        name: Any,
        k: Any,
        ket: Any,
        convention: Any = EDMONDS,
        *,
        evaluate: bool | None = None,
    ) -> Any:
        if not isinstance(name, str | Text | Symbol):
            raise TypeError(f"the name of an operator must be text, not {name!r}")
        args = [
            _stored(bra),
            Text(name if isinstance(name, str) else name.name),
            quantum_number(k),
            _stored(ket),
        ]
        if (convention := checked_convention(getattr(convention, "name", convention))) != EDMONDS:
            args.append(Text(convention))
        node = Expr.__new__(cls, *args)
        node.nargs = cls.nargs
        if evaluate is None:
            evaluate = global_parameters.evaluate
        return S.Zero if evaluate and S.Zero in node.support() else node

    def _all_triads(self) -> list[tuple[Expr, ...]]:
        bra, _, k, ket = self.args[:4]
        return [(_momentum(bra), k, _momentum(ket)), *_triads(bra), *_triads(ket)]

    @property
    def quantum_numbers(self) -> tuple[Expr, ...]:
        """The momenta and the rank."""
        return tuple(dict.fromkeys(x for triad in self._all_triads() for x in triad))

    def support(self) -> tuple[Basic, ...]:
        """The triad of the two momenta and the rank, and those inside coupled states."""
        found = (Triad(*triad) for triad in self._all_triads())
        return tuple(dict.fromkeys(x for x in found if x is not S.One))

    def _eval_evalf(self, prec: int) -> None:
        return None

    def _eval_derivative(self, x: Symbol) -> Expr:
        return Derivative(self, x) if x in self.free_symbols else S.Zero

    def _eval_rewrite(self, rule: Any, args: Any, **hints: Any) -> None:
        return None

    def _sympystr(self, printer: Any) -> str:
        bra, name, k, ket, *convention = self.args
        shown = name.name if name.name.isidentifier() else repr(name.name)
        items = [printer._print(bra), shown, *map(printer._print, (k, ket, *convention))]
        return f"ReducedElement({', '.join(items)})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        bra, name, k, ket, *convention = self.args
        operator = tex_operator(name.name, k, printer)
        left, right = (r"\langle", r"\rangle") if convention else "()"
        inside = r" \middle\| ".join([_tex(bra, printer), operator, _tex(ket, printer)])
        return show.tex_power(rf"\left{left} {inside} \right{right}", exp)

    def _pretty(self, printer: Any) -> prettyForm:
        bra, name, k, ket, *convention = self.args
        bar, *angles = ("\u2016", "\u27e8", "\u27e9") if printer._use_unicode else ("||", "<", ">")
        left, right = angles if convention else "()"
        return prettyForm(f"{left}{bra} {bar}{name.name}({k}){bar} {ket}{right}")


def tex_operator(name: str, k: Expr, printer: Any) -> str:
    """An operator's name with its rank."""
    return rf"{{{tex_name(name, printer)}}}^{{({show.tex(printer, k)})}}"


def _tex(state: Basic, printer: Any, *, is_member: bool = False) -> str:
    if members := _members(state):
        inside = ", ".join(_tex(x, printer, is_member=True) for x in members)
        return rf"\left({inside}\right) {show.tex(printer, state.args[-1])}"
    items = state.args if isinstance(state, Row) else (state,)
    if not (is_member and isinstance(items[0], Text)):
        return tex_labels(items, printer)
    # A symbol tells which part it belongs to, but a number does not.
    text = tex_labels(items[1:], printer)
    return f"{{{text}}}_{{{tex_name(items[0].name, printer)}}}" if items[-1].is_number else text
