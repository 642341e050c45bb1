"""Which variable each name is, and whether that is a momentum, a projection or an angle."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from sympy import Function, S, Symbol

from racahpy.algebra._text._functions import (
    ANGLE,
    LABEL,
    MOMENTUM,
    OTHER,
    PROJECTION,
    Callee,
    Vocabulary,
)
from racahpy.algebra._text._given import Given
from racahpy.algebra._text._grammar import Tree
from racahpy.algebra._text._tokens import TextError
from racahpy.nodes import RacahSum, angles, momenta, projections

_CONSTANTS = {
    "I": S.ImaginaryUnit,
    "pi": S.Pi,
    "oo": S.Infinity,
    "True": S.true,
    "False": S.false,
}
_ARITHMETIC = ("sum", "product", "minus", "inverse", "power")
_PHASE = "p"  # the role of a name in the exponent of -1


@dataclass(eq=False)
class Variable:
    """A name within its scope, with the roles in which it was seen."""

    name: str
    given: Given
    indices: Mapping[str, Any] | None = None  # the given ones, if the name is bound
    roles: set[str] = field(default_factory=set)
    partners: list[Variable] = field(default_factory=list)  # across a Kronecker delta
    ends_at_zero: bool = False  # its whole scope vanishes where it is negative

    @property
    def is_bound(self) -> bool:
        return self.indices is not None

    @property
    def is_momentum(self) -> bool:
        # To call an index non-negative cuts its sum short, so that takes a proof.
        if self.ends_at_zero or self.is_bound:
            return self.ends_at_zero
        return MOMENTUM in self.roles and PROJECTION not in self.roles

    @property
    def is_quantum_number(self) -> bool:
        return not self.roles.isdisjoint((MOMENTUM, PROJECTION, LABEL))

    @cached_property
    def value(self) -> Any:
        name, given = self.name, self.given
        if self.indices is not None and name in self.indices:
            return self.indices[name]
        if name in given.values:
            return given.values[name]
        is_whole = name in given.whole
        is_declared = is_whole or self.is_bound or name in given.declared
        if name in _CONSTANTS and not (is_declared or (name == "I" and self.is_quantum_number)):
            return _CONSTANTS[name]
        partners = [] if self.is_quantum_number or self.is_bound else self.partners
        if self.is_momentum or (partners and all(x.is_momentum for x in partners)):
            return momenta(name, integer=is_whole)
        if is_whole or any(x.is_quantum_number for x in (self, *self.partners)):
            return projections(name, integer=is_whole)
        if ANGLE in self.roles:
            return angles(name)
        return projections(name) if _PHASE in self.roles else Symbol(name)


class Scopes:
    """The meaning of each name and call in some trees, which share their free names."""

    def __init__(self, given: Given) -> None:
        self.given, self.vocabulary = given, Vocabulary()
        self.free: dict[str, Variable] = {}
        self.variables: dict[Tree, Variable] = {}
        self.callees: dict[Tree, Callee] = {}
        self._found: dict[tuple[str, int], Callee | None] = {}

    def add(self, tree: Tree) -> None:
        self._visit(tree, {})

    def settle(self, trees: Iterable[Tree]) -> None:
        """Call this when all the trees are added."""
        for variable in set.intersection(*map(self._positive, trees)):
            variable.ends_at_zero = True

    def check(self, tree: Tree) -> None:
        """Refuse what has two readings."""
        names = {x.text for x in self.variables} | self.given.values.keys()
        for call in tree.walk():
            if call.kind != "call" or call.text in self.given.functions:
                continue
            name = call.text
            if name in names and len(call.parts) == 1 and self._found[name, 1] is None:
                advice = f"write {name}*(...) for a product"
                raise TextError(call.place, f"{name} is both a symbol and a function: {advice}")
            if name == "exp" and "I" not in self.given.values:
                for x in call.walk():
                    if x.kind == "name" and x.text == "I" and self.variables[x].value.is_Symbol:
                        advice = "give the quantum number another name"
                        raise TextError(x.place, f"I is also the imaginary unit: {advice}")

    def _visit(self, tree: Tree, bound: Mapping[str, Variable]) -> None:
        if tree.kind == "name":
            self.variables[tree] = bound.get(tree.text) or self._free(tree)
            return
        if tree.kind == "indexed" and self._is_reserved(tree.text):
            raise TextError(tree.place, f"{tree.text} takes its arguments in round brackets")
        callee = self._callee(tree) if tree.kind == "call" else None
        if callee is not None and callee.takes in ("variables", "limits"):
            self._visit_binder(tree, callee, bound)
            return
        for part in tree.parts:
            self._visit(part, bound)
        if callee is not None:
            self._note_arguments(tree, callee)
        elif tree.kind == "power" and _is_minus_one(tree.parts[0]):
            for variable in self._within(tree.parts[1]):
                variable.roles.add(_PHASE)

    def _is_reserved(self, name: str) -> bool:
        given = self.given
        is_given = name in given.values or name in given.bases or name in given.declared
        return not is_given and self.vocabulary.is_reserved(name)

    def _free(self, tree: Tree) -> Variable:
        name = tree.text
        if name not in self.free:
            if self._is_reserved(name):
                raise TextError(tree.place, f"{name} needs its arguments, in brackets")
            if name.startswith("_") and name not in self.given.values:
                raise TextError(tree.place, "a name must begin with a letter")
            self.free[name] = Variable(name, self.given)
        return self.free[name]

    def _callee(self, tree: Tree) -> Callee:
        name, count = key = tree.text, len(tree.parts)
        callee: Callee | None
        if name == "S" and count == 1 and all(x.kind != "name" for x in tree.walk()):
            tree.text, key = "Rational", ("Rational", 1)  # SymPy's S(1)/2
        if name in self.given.functions:
            callee = Callee(self.given.functions[name], (count,))
        else:
            try:
                if key not in self._found:
                    self._found[key] = self.vocabulary.find(*key)
            except ValueError as error:
                raise TextError(tree.place, str(error)) from None
            if (callee := self._found[key]) is None and not count:
                raise TextError(tree.place, f"the function {name} has no arguments")
        self.callees[tree] = callee or Callee(Function(name), (count,))
        return self.callees[tree]

    def _visit_binder(self, tree: Tree, callee: Callee, bound: Mapping[str, Variable]) -> None:
        body, *limits = tree.parts
        inner, own = dict(bound), []
        is_sum = tree.text in ("Sum", "Product")
        indices = self.given.indices if callee.takes == "variables" else self.given.sympy_indices
        for limit in reversed(limits):  # the last is the outermost
            head, *ends = limit.parts if limit.kind == "tuple" and limit.parts else [limit]
            if callee.takes == "variables" and limit.kind == "tuple":
                advice = "it takes bare names; Sum and Integral take limits"
                raise TextError(limit.place, f"{tree.text} takes no limits: {advice}")
            if head.kind != "name":
                raise TextError(head.place, f"a variable of {tree.text} must be a name")
            if is_sum and len(ends) != 2:
                advice = "write (index, first, last), or use RacahSum, which needs none"
                raise TextError(limit.place, f"{tree.text} needs limits: {advice}")
            for end in ends:
                self._visit(end, inner)
            if callee.takes == "variables" or len(ends) == 2:
                inner[head.text] = variable = Variable(head.text, self.given, indices)
                own.append(variable)
                if callee.build is RacahSum:
                    variable.roles.add(LABEL)
                elif not is_sum:
                    variable.roles.add(ANGLE)
            self._visit(head, inner)
        self._visit(body, inner)
        if callee.build is RacahSum or tree.text == "Sum":
            for variable in self._positive(body).intersection(own):
                variable.ends_at_zero = True

    def _note_arguments(self, call: Tree, callee: Callee) -> None:
        if call.text == "KroneckerDelta" and all(x.kind == "name" for x in call.parts):
            first, second = (self.variables[x] for x in call.parts)
            first.partners.append(second)
            second.partners.append(first)
        slots = [(role, part) for role, part in zip(callee.roles, call.parts) if role != OTHER]
        # The j of ThreeJ(j, j, 0, j, -j, 0) is no projection.
        own = {self._shifted(part) for role, part in slots if role == MOMENTUM}
        for role, part in slots:
            for variable in self._within(part):
                if variable in own:
                    variable.roles.add(MOMENTUM)
                else:
                    variable.roles.add(LABEL if role == MOMENTUM else role)

    def _within(self, tree: Tree) -> Iterable[Variable]:
        """The variables of an argument, without those that belong to a call in it."""
        if tree.kind == "name":
            return [self.variables[tree]]
        parts = tree.parts if tree.kind in _ARITHMETIC else []
        return [variable for part in parts for variable in self._within(part)]

    def _shifted(self, tree: Tree) -> Variable | None:
        """The j of an argument such as j, j - 1/2 or 2*j + 1."""
        if tree.kind in ("sum", "product"):
            moving = [x for x in tree.parts if any(y.kind == "name" for y in x.walk())]
            is_negated = tree.kind == "product" and any(x.kind == "minus" for x in tree.parts)
            return self._shifted(moving[0]) if len(moving) == 1 and not is_negated else None
        return self.variables.get(tree)

    def _positive(self, tree: Tree) -> set[Variable]:
        """The variables at whose negative values a node makes the tree zero."""
        if tree.kind == "sum":
            return set.intersection(*map(self._positive, tree.parts))
        if tree.kind in ("product", "minus"):
            return set().union(*map(self._positive, tree.parts))
        if tree.kind == "power":
            exponent = tree.parts[1].text
            is_positive = tree.parts[1].kind == "number" and exponent[0] in "123456789"
            return self._positive(tree.parts[0]) if is_positive else set()
        if (callee := self.callees.get(tree)) is None or tree.text in self.given.functions:
            return set()
        if callee.is_node:
            slots = zip(callee.roles, tree.parts)
            return {self.variables[x] for role, x in slots if role == MOMENTUM and x.kind == "name"}
        is_linear = callee.takes == "variables" or tree.text in ("Sum", "Integral")
        if is_linear or tree.text in ("conjugate", "Abs", "abs", "re", "im", "sqrt"):
            return {x for x in self._positive(tree.parts[0]) if x not in self._heads(tree)}
        return set()

    def _heads(self, call: Tree) -> list[Variable | None]:
        return [self.variables.get(x.parts[0] if x.parts else x) for x in call.parts[1:]]


def _is_minus_one(tree: Tree) -> bool:
    return tree.kind == "minus" and tree.parts[0].text == "1"
