"""Sums and integrals that own their variables, so that no substitution can capture them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

from mpmath.libmp import prec_to_dps
from sympy import Basic, Dummy, Expr, Integral, S, Symbol, conjugate, pi, sin
from sympy.core.function import AppliedUndef
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pretty.stringpict import prettyForm, stringPict

from racahpy.nodes import _printing as show
from racahpy.nodes._base import as_expression
from racahpy.nodes._names import with_prime


class Bound(show.Shown):
    """The private twin of a symbol that a binder has bound."""

    __slots__ = ()

    def _sympyrepr(self, printer: Any) -> str:
        return printer._print(plain(self))


def plain(symbol: Symbol) -> Symbol:
    """The ordinary symbol for a bound one; any other symbol as it is."""
    return Symbol(symbol.name, **symbol._assumptions_orig) if type(symbol) is Bound else symbol


def refuse_namesakes(function: Expr, variables: Sequence[Symbol]) -> None:
    """Refuse a variable that is absent while a different symbol of its name is present."""
    if not (ordinary := [x for x in variables if type(x) is Symbol]):
        return
    free = function.free_symbols
    names = {x.name for x in free.difference(variables) if type(x) is Symbol}
    for x in ordinary:
        if x not in free and x.name in names:
            raise ValueError(
                f"the variable {x} is not the {x} in the expression; "
                "symbols of one name differ if their assumptions do"
            )


def _bind(function: Expr, variables: Sequence[Symbol]) -> tuple[Expr, list[Bound]]:
    """Swap each variable for its twin, primed if its name belongs to another symbol."""
    taken = {x.name for x in function.free_symbols.difference(variables) if x.is_Symbol}
    twins = []
    for variable in variables:
        name = variable.name
        if name in taken or isinstance(variable, Dummy):
            # A binder further in may own the new name, and would capture the twin.
            others = {x.name for x in function.atoms(Symbol).union(variables) if x != variable}
            while name in taken or name in others:
                name = with_prime(name)
        taken.add(name)
        twins.append(Bound(name, **variable._assumptions_orig))
    swaps = {old: new for old, new in zip(variables, twins) if old != new}
    return function.xreplace(swaps), twins


class Binder(Expr):
    """A linear operation on a function of bound variables: a sum or an integral.

    A subclass sets ``variable_count`` and says what it means in ``unfold``.

    >>> import racahpy as rp
    >>> from sympy import Integral, pi
    >>> class Mean(rp.Binder):
    ...     variable_count = 1
    ...     def unfold(self):
    ...         return Integral(self.function, (*self.bound_symbols, 0, 2 * pi)) / (2 * pi)
    >>> beta = rp.angles("beta")
    >>> Mean(rp.SmallD(1, 0, 0, beta) ** 2, beta).doit()
    1/2
    """

    variable_count: ClassVar[int | None] = None
    rules: ClassVar[tuple[Any, ...]] = ()
    precedence = PRECEDENCE["Add"]

    def __new__(cls, function: Any, *variables: Any) -> Any:
        name = cls.__name__
        function = as_expression(function, f"the first argument of {name}")
        if cls.variable_count not in (None, len(variables)):
            raise TypeError(f"{name} takes {cls.variable_count} variables, not {len(variables)}")
        for x in variables:
            if not isinstance(x, Symbol):
                hint = "; for explicit limits use SymPy's Sum or Integral"
                raise TypeError(
                    f"a variable of {name} must be a symbol, not {x!r}"
                    + hint * hasattr(x, "__len__")
                )
        if len(set(variables)) < len(variables):
            raise ValueError(f"the variables of {name} must all differ, but they are {variables}")
        if function is S.Zero or not variables:
            return function
        refuse_namesakes(function, variables)
        function, twins = _bind(function, variables)
        return Expr.__new__(cls, function, *twins)

    @property
    def function(self) -> Expr:
        """What is summed or integrated, in terms of ``bound_symbols``."""
        return self.args[0]

    @property
    def bound_symbols(self) -> list[Symbol]:
        """The private symbols that stand for the variables."""
        return list(self.args[1:])

    @property
    def free_symbols(self) -> set[Basic]:
        found = self.__dict__.get("_free")
        if found is None:
            bound = set(self.args[1:])
            # An Indexed counts as a free symbol of its own, even with a bound index.
            found = self.__dict__["_free"] = frozenset(
                x
                for x in self.function.free_symbols - bound
                if x.is_Symbol or bound.isdisjoint(x.free_symbols)
            )
        return set(found)

    @property
    def canonical_variables(self) -> dict[Symbol, Symbol]:
        # The assumptions of an index are its range, so they must survive as_dummy.
        return {
            old: Bound(new.name, **old._assumptions_orig)
            for old, new in super().canonical_variables.items()
        }

    @property
    def is_number(self) -> bool:
        return not self.free_symbols and not self.function.has(AppliedUndef)

    def unfold(self) -> Expr | None:
        """An equal expression in more basic terms, or None if the binder is basic itself."""
        return None

    def with_function(self, function: Expr) -> Expr:
        """The same operation on another function of ``bound_symbols``."""
        return self.func(function, *self.args[1:])

    def doit(self, **hints: Any) -> Expr:
        """Carry out the sum or integral, if the numbers in it allow that."""
        from racahpy.nodes._evaluate import evaluate

        return evaluate(self)

    def _eval_is_commutative(self) -> bool | None:
        return self.function.is_commutative

    def _eval_subs(self, old: Basic, new: Basic) -> Expr | None:
        bound = set(self.args[1:])
        if not bound.isdisjoint(getattr(old, "free_symbols", None) or ()):
            return self
        if isinstance(new, Basic) and (clashes := bound & new.free_symbols):
            fresh = {x: Dummy(x.name, **x._assumptions_orig) for x in clashes}
            function, *variables = (x.xreplace(fresh) for x in self.args)
            return self.func(function._subs(old, new), *variables)
        return None

    def _eval_derivative(self, x: Symbol) -> Expr:
        return S.Zero if x in self.args[1:] else self.with_function(self.function.diff(x))

    def _eval_conjugate(self) -> Expr:
        return self.with_function(conjugate(self.function))

    def _eval_evalf(self, prec: int) -> Expr | None:
        value = self.doit()
        return None if value.has(Binder) else value.evalf(prec_to_dps(prec) + 1)

    def _numpycode(self, printer: Any) -> str:
        from racahpy.nodes._lambdify import binder_code

        return binder_code(self, printer)

    _pythoncode = _mpmathcode = _lambdacode = _numpycode

    def _sympystr(self, printer: Any) -> str:
        return f"{type(self).__name__}({printer.stringify(self.args, ', ')})"

    def _latex_function(self, printer: Any) -> str:
        text = show.tex(printer, self.function)
        is_open = self.function.is_Add or self.function.could_extract_minus_sign()
        return rf"\left({text}\right)" if is_open else text

    def _pretty_with(self, printer: Any, sign: stringPict, *tail: Any) -> prettyForm:
        body = show.picture(printer, self.function)
        if self.function.is_Add or self.function.could_extract_minus_sign():
            body = show.bracketed(body, "(", ")")
        whole = show.beside(sign, " ", body, *tail)
        whole.binding = prettyForm.ADD
        return whole


class RacahSum(Binder):
    """``RacahSum(f, i1, i2, ...)`` sums f over all values of its indices.

    Each index runs over the multiples of 1/2 that its assumptions allow. No limits are needed,
    because nodes are zero where their quantum numbers are not allowed.

    >>> import racahpy as rp
    >>> m = rp.projections("m")
    >>> total = rp.RacahSum(m**2 * rp.Projection(1.5, m), m)
    >>> total.doit()
    5
    """

    def _latex(self, printer: Any) -> str:
        names = [show.tex(printer, x) for x in self.args[1:]]
        rows = [", ".join(names[n : n + 4]) for n in range(0, len(names), 4)]
        below = rows[0] if len(rows) == 1 else r"\substack{" + r" \\ ".join(rows) + "}"
        return rf"\sum_{{{below}}} {self._latex_function(printer)}"

    def _pretty(self, printer: Any) -> prettyForm:
        lines = ["___", "╲  ", "╱  ", "‾‾‾"] if printer._use_unicode else ["___", "\\  ", "/__"]
        indices = show.picture_list(printer, self.args[1:], ",")
        sign = prettyForm(*stringPict("\n".join(lines)).below(indices))
        sign.baseline = 2
        return self._pretty_with(printer, sign)


class AngularIntegral(Binder):
    """An integral over a whole manifold of angles."""

    is_abstract = True

    def as_integral(self) -> Expr:
        """The same as SymPy's ``Integral``, with its measure and limits."""
        raise NotImplementedError

    def _eval_evalf(self, prec: int) -> Expr | None:
        from racahpy.nodes._evaluate import evaluate

        value = evaluate(self.as_integral())
        is_stuck = any(len(x.limits) > 1 or x.free_symbols for x in value.atoms(Integral))
        return None if is_stuck else value.evalf(prec_to_dps(prec) + 1)

    def _opened(self) -> tuple[Expr, ...]:
        swaps = {x: plain(x) for x in self.args[1:]}
        return tuple(x.xreplace(swaps) for x in self.args)

    def _eval_rewrite(self, rule: Any, args: Sequence[Expr], **hints: Any) -> Expr | None:
        if rule is not Integral:
            return None
        rebuilt = self.func(*args)
        return rebuilt.as_integral() if isinstance(rebuilt, AngularIntegral) else rebuilt

    def _latex(self, printer: Any) -> str:
        names = ", ".join(show.tex(printer, x) for x in self.args[1:])
        return rf"\int {self._latex_function(printer)} \, d\Omega\left({names}\right)"

    def _pretty(self, printer: Any) -> prettyForm:
        lines, measure = (
            ("⌠\n⎮\n⌡", " dΩ") if printer._use_unicode else ("  /\n | \n/  ", " dOmega")
        )
        names = show.bracketed(show.picture_list(printer, self.args[1:]), "(", ")")
        return self._pretty_with(printer, stringPict(lines, 1), measure, names)


class RotationIntegral(AngularIntegral):
    """``RotationIntegral(f, alpha, beta, gamma)`` integrates f over all rotations.

    The measure is sin(beta) and the volume 8 pi**2. It is half the integral with alpha over
    4 pi, so that orthogonality holds between whole and half-odd spins too.

    >>> import racahpy as rp
    >>> euler = rp.angles("alpha beta gamma")
    >>> D = rp.WignerD(0.5, 0.5, 0.5, *euler)
    >>> rp.RotationIntegral(D * D.conjugate(), *euler).doit()
    4*pi**2
    """

    variable_count = 3

    def as_integral(self) -> Expr:
        f, alpha, beta, gamma = self._opened()
        return Integral(f * sin(beta) / 2, (alpha, 0, 4 * pi), (gamma, 0, 2 * pi), (beta, 0, pi))


class SphereIntegral(AngularIntegral):
    """``SphereIntegral(f, theta, phi)`` integrates f over the sphere, with measure sin(theta).

    >>> import racahpy as rp
    >>> theta, phi = rp.angles("theta phi")
    >>> rp.SphereIntegral(rp.Ylm(2, 0, theta, phi) ** 3, theta, phi).doit()
    sqrt(5)/(7*sqrt(pi))
    """

    variable_count = 2

    def as_integral(self) -> Expr:
        f, theta, phi = self._opened()
        return Integral(f * sin(theta), (phi, 0, 2 * pi), (theta, 0, pi))
