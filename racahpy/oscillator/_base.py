"""What the nodes of the oscillator share: whole labels, optional parameters, and the guard."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, ClassVar

import mpmath
from mpmath.libmp import prec_to_dps
from sympy import Basic, Dummy, Expr, Float, Number, Rational, S, Symbol, sympify

from racahpy.coefficients import SignedRoot
from racahpy.coefficients._halves import twice
from racahpy.coefficients._signed_root import ZERO
from racahpy.nodes import Node, Projection, Triad
from racahpy.nodes import _printing as show
from racahpy.nodes._base import ONLY_FUNCTIONS
from racahpy.nodes._guards import Guard
from racahpy.nodes._numeric import is_multiprecision, on_arrays
from racahpy.oscillator._labels import BASES, as_basis, exists
from racahpy.oscillator._variables import as_kappa
from racahpy.so5._guards import conditions
from racahpy.so5._labels import count


def is_missing(lam: int | None, mu: int | None, L: int | None) -> bool:
    """Whether doubled numbers rule a label out, whatever its symbols, which stand as None."""
    if any(n is not None and (n & 1 or n < 0) for n in (lam, mu, L)) or L == 2:
        return True
    if lam is None or L is None:
        return lam is not None and mu is not None and 3 * mu > lam
    return not (count(lam // 2, L // 2) if mu is None else exists(lam // 2, mu // 2, L // 2))


def whole_guard(x: Expr) -> Expr:
    """1 where x is one of 0, 1, 2, ..., and 0 elsewhere."""
    return S.One if x.is_integer and x.is_nonnegative else Projection(x, 0)


def label_support(lam: Expr, mu: Expr, L: Expr) -> tuple[Basic, ...]:
    """The guard of a label, and ordinary guards that follow from it and bound its sums."""
    free = lam - 3 * mu
    whole = (Projection(x, 0) for x in (lam, mu, L, L - free))
    return conditions([Multiplet(lam, mu, L), *whole, Triad(free, free, L), Triad(lam, lam, L)])


class Multiplet(Guard):
    """``Multiplet(lam, mu, L)`` is 1 if the oscillator has states with this label, and else 0.

    >>> import racahpy as rp
    >>> from racahpy import oscillator
    >>> mu, L = rp.momenta("mu L")
    >>> rp.RacahSum((2 * L + 1) * oscillator.Multiplet(10, mu, L), mu, L).doit()
    506
    """

    nargs = 3
    kernel = staticmethod(lambda *doubled: ZERO if is_missing(*doubled) else SignedRoot(1))
    _imp_ = on_arrays(kernel)

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        return is_missing(*doubled)

    def support(self) -> tuple[Basic, ...]:
        return label_support(*self.args)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        lam, rest = show.tex(printer, self.args[0]), show.tex_list(printer, self.args[1:])
        return show.tex_power(rf"\left[{rest} \in {lam}\right]", exp)


def _code(basis: Any) -> Expr:
    """The place of a basis in BASES: a node holds that, as its arguments must be expressions."""
    if isinstance(basis, Real | Number) and float(basis) in range(len(BASES)):
        return S(int(float(basis)))
    return S(BASES.index(as_basis(basis)))


def basis_of(code: Any) -> str:
    return BASES[_code(code)]


def _flag(flag: Any) -> Expr:
    if not (isinstance(flag, Real | Number) and float(flag) in (0, 1)):
        raise ValueError(f"orthogonalised must be True or False, not {flag!r}")
    return S(int(float(flag)))


# The check and the default of each parameter.
_PARAMETERS: dict[str, tuple[Callable[[Any], Expr], Expr]] = {
    "kappa": (as_kappa, S.One),
    "basis": (_code, S.Zero),
    "orthogonalised": (_flag, S.Zero),
}


class Labelled(Node):
    """A node whose quantum numbers are whole. Its last arguments may be left out or named.

    ``labels`` holds the places at which a label (lam, mu, L) starts, and ``naturals`` those of
    other numbers that cannot be negative. The parameters count among the ``angle_count``.
    """

    is_abstract = True
    parameters: ClassVar[tuple[str, ...]] = ()
    labels: ClassVar[tuple[int, ...]] = ()
    naturals: ClassVar[tuple[int, ...]] = ()

    def __new__(cls, *args: Any, evaluate: bool | None = None, **named: Any) -> Any:
        size = cls._nargs[-1]
        required = size - len(cls.parameters)
        if not required <= len(args) <= size:
            counts = f"{required}" + f" to {size}" * (size > required)
            raise TypeError(f"{cls.__name__} takes {counts} arguments, not {len(args)}")
        given = list(args[required:])
        left = cls.parameters[len(given) :]
        if unknown := sorted(set(named) - set(left)):
            raise TypeError(f"{cls.__name__} cannot take the keyword {unknown[0]!r} here")
        given += [named.get(name, _PARAMETERS[name][1]) for name in left]
        # Tools that rebuild a node put a symbol in every place.
        checked = (
            x if isinstance(x, Symbol) and not x.is_nonpositive else _PARAMETERS[name][0](x)
            for name, x in zip(cls.parameters, given)
        )
        return super().__new__(cls, *args[:required], *checked, evaluate=evaluate)

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        return (
            any(n is not None and n & 1 for n in doubled)
            or any((doubled[n] or 0) < 0 for n in cls.naturals)
            or any(is_missing(*doubled[n : n + 3]) for n in cls.labels)
            or super().is_forbidden(doubled)
        )

    def support(self) -> tuple[Basic, ...]:
        of_labels = (x for n in self.labels for x in label_support(*self.args[n : n + 3]))
        whole = (Projection(self.args[n], 0) for n in self.naturals)
        return conditions([*super().support(), *of_labels, *whole])

    @property
    def is_numbered(self) -> bool:
        """Whether all quantum numbers are numbers."""
        return all(x.is_Integer for x in self.quantum_numbers)

    def _sympystr(self, printer: Any) -> str:
        args = list(self.args)
        for name in reversed(self.parameters):
            if args[-1] != _PARAMETERS[name][1]:
                break
            args.pop()
        return f"{type(self).__name__}({printer.stringify(args, ', ')})"

    def _pretty(self, printer: Any) -> Any:
        shown = self.args[: len(self.args) - len(self.parameters)]
        if self.args[len(shown) :] != tuple(_PARAMETERS[name][1] for name in self.parameters):
            shown = self.args
        return printer._helper_print_function(self.func, shown)


def on_numbers(node: type[Node], args: Sequence[Any]) -> Any:
    """What ``lambdify`` calls for a node that is exact at numbers. Arrays broadcast."""
    if is_multiprecision(tuple(args)):
        return node(*args).evalf(mpmath.mp.dps + 2)._to_mpmath(mpmath.mp.prec)
    import numpy as np

    return np.vectorize(lambda *row: float(node(*row)), otypes=[float])(*map(np.real, args))[()]


def basis_mark(code: Any) -> str:
    """A superscript for the bases that are not the default."""
    return ("", r"^{\mathrm{har}}", r"^{\mathrm{lab}}")[_code(code)]


def precisely(build: Callable[..., Expr], args: Sequence[Expr], digits: int, degree: int) -> Expr:
    """A formula at floats. evalf makes up for cancellation only if its input is exact."""
    exact = [x.xreplace({number: Rational(number) for number in x.atoms(Float)}) for x in args]
    return build(*exact).evalf(digits, maxn=2 * digits + 4 * degree + 100)


class Coordinated(Labelled):
    """A function of beta or of angles. It stays folded until ``expand(func=True)``."""

    is_abstract = True

    @staticmethod
    def formula(*args: Any) -> Expr:
        """The function written out, for quantum numbers that are ints and are allowed."""
        raise NotImplementedError

    @staticmethod
    def floats(*args: Any) -> Any:
        """The function on arrays, for quantum numbers that are ints and are allowed."""
        raise NotImplementedError

    def written_out(self, *angles: Expr) -> Expr:
        """The formula, at the node's own angles unless others are given."""
        numbers = [int(x) for x in self.quantum_numbers]
        if self.is_forbidden([2 * n for n in numbers]):
            return S.Zero
        return self.formula(*numbers, *(angles or self.angles))

    def _digits(self, digits: int) -> Expr:
        degree = int(sum(map(abs, self.quantum_numbers)))
        return precisely(self.written_out, self.angles, digits, 2 * degree)

    @classmethod
    def eval(cls, *args: Expr) -> Expr | None:
        if not all(x.is_number for x in args):
            return None
        node = cls(*args, evaluate=False)
        if floats := [number._prec for number in node.atoms(Float)]:
            return node._digits(prec_to_dps(max(floats)))
        return node.written_out()

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not (self.is_numbered and all(x.is_number for x in self.angles)):
            return None
        return self._digits(prec_to_dps(prec) + 1)

    def _eval_expand_func(self, **hints: Any) -> Expr:
        if not self.is_numbered:
            return self
        return self.written_out().expand(func=True, **ONLY_FUNCTIONS)

    def fdiff(self, argindex: int = 1) -> Expr:
        which = argindex - 1 - len(self.quantum_numbers)
        if which < 0 or not self.is_numbered:
            return super().fdiff(argindex)
        angles, variable = list(self.angles), Dummy(real=True)
        angles[which] = variable
        return self.written_out(*angles).diff(variable).subs(variable, self.angles[which])

    @classmethod
    def numeric(cls, *args: Any) -> Any:
        """What ``lambdify`` calls. Quantum numbers may be arrays too."""
        split = len(args) - cls.angle_count
        if is_multiprecision(args):
            node = cls(*args[:split], *map(sympify, args[split:]))
            return node.evalf(mpmath.mp.dps + 2)._to_mpmath(mpmath.mp.prec)
        import numpy as np

        if any(map(np.ndim, args[:split])):
            return np.real_if_close(np.vectorize(cls.numeric, otypes=[complex])(*args), 1e-300)
        doubled = [twice(np.real(x)) for x in args[:split]]
        if cls.is_forbidden(doubled):
            return np.zeros(np.broadcast(*args).shape)[()]
        return cls.floats(*(n // 2 for n in doubled), *args[split:])
