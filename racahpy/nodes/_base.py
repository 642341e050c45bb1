"""The base class of all nodes: exact arguments, fast construction and evaluation at numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, ClassVar

from mpmath.libmp import prec_to_dps
from sympy import Basic, Eq, Expr, FiniteSet, Float, Function, Integer, Rational, S, Symbol, sympify
from sympy.core.parameters import global_parameters

from racahpy.coefficients._halves import is_projection, is_triad, twice


@lru_cache(maxsize=4096)
def halved(doubled: int) -> Rational:
    """Half of a whole number."""
    return Rational(doubled, 2)


def as_expression(x: Any, what: str) -> Expr:
    """x as a scalar SymPy expression. Text is refused, since SymPy would run it as code."""
    if isinstance(x, Expr) and not x.is_Matrix:
        return x
    if isinstance(x, str):
        raise TypeError(f"{what} must be a number or an expression; read the text {x!r} with parse")
    try:
        expr = sympify(x, strict=True)
    except ValueError:
        expr = None
    if not isinstance(expr, Expr) or expr.is_Matrix:
        hint = "; for arrays use lambdify" if hasattr(x, "__len__") else ""
        raise TypeError(f"{what} must be a number or an expression, not {type(x).__name__}{hint}")
    return expr


def doubled_or_none(x: Any) -> int | None:
    """Twice a numerical quantum number, or None if it holds symbols."""
    kind = type(x)
    if kind is Symbol:
        return None
    if kind is Integer:
        return x.p + x.p
    if isinstance(x, Basic):
        if x.is_Rational and x.q <= 2:
            return x.p * (2 // x.q)
        if not x.is_number:
            return None
        return twice(x if x.is_Atom else x.doit().expand())
    if kind is not float and (isinstance(x, str) or hasattr(x, "__len__") or x is None):
        as_expression(x, "a quantum number")
    return twice(x)


def _exact_symbolic(x: Any) -> Expr:
    if type(x) is Symbol:
        return x
    x = as_expression(x, "a quantum number")
    if x.is_Atom or not x.has(Float):
        return x
    return x.xreplace({number: halved(twice(number)) for number in x.atoms(Float)})


@lru_cache(maxsize=64)
def _arity_set(counts: tuple[int, ...] | None) -> Any:
    return FiniteSet(*counts) if counts else S.Naturals0


class Node(Function):
    """A function of quantum numbers, and perhaps angles, that is zero where they are not allowed.

    A subclass gives its arity by ``nargs`` or by the signature of ``eval``, and may set:

    - ``angle_count``: how many of the last arguments are angles;
    - ``triads`` and ``pairs``: the places of the arguments that must form a triad, or a
      momentum and its projection;
    - ``balance``: pairs (place, sign) of the projections that must add to zero;
    - ``kernel``: the exact value from the doubled quantum numbers, if there are no angles;
    - ``rules``: what it teaches to ``simplify``, beside ``unfold``, ``support``, ``conjugated``
      and ``equal_forms``.

    >>> import racahpy as rp
    >>> class Recoupling(rp.Node):
    ...     nargs = 3
    ...     triads = ((0, 1, 2),)
    ...     def unfold(self):
    ...         a, b, c = self.args
    ...         return rp.SixJ(a, b, c, b, a, 1)
    >>> Recoupling(1, 1, 3), rp.evaluate(Recoupling(1, 1, 1))
    (0, 1/6)
    """

    is_guard: ClassVar[bool] = False
    _is_plain: ClassVar[bool] = False  # a guard that says no more than its support
    angle_count: ClassVar[int] = 0
    triads: ClassVar[tuple[tuple[int, int, int], ...]] = ()
    pairs: ClassVar[tuple[tuple[int, int], ...]] = ()
    balance: ClassVar[tuple[tuple[int, int], ...]] = ()
    kernel: ClassVar[Callable[..., Any] | None] = None
    rules: ClassVar[tuple[Any, ...]] = ()
    is_commutative = True

    # Function.__new__ takes several times as long as a small 3j symbol, so it is bypassed.
    def __new__(cls, *args: Any, evaluate: bool | None = None) -> Any:
        if cls._nargs and len(args) not in cls._nargs:
            raise TypeError(f"{cls.__name__} takes {cls._nargs[0]} arguments, not {len(args)}")
        if evaluate is None:
            evaluate = global_parameters.evaluate
        count = len(args) - cls.angle_count
        doubled = [x + x if type(x) is int else doubled_or_none(x) for x in args[:count]]
        if evaluate and cls.kernel is not None and None not in doubled:
            return cls.kernel(*doubled)._sympy_()
        exact = [_exact_symbolic(x) if n is None else halved(n) for x, n in zip(args, doubled)]
        if cls.angle_count:
            exact += [as_expression(x, "an angle") for x in args[count:]]
        if evaluate:
            if doubled.count(None) < count and cls.is_forbidden(doubled):
                return S.Zero
            if (value := cls.eval(*exact)) is not None:
                return sympify(value)
        node = Expr.__new__(cls, *exact)
        node.nargs = _arity_set(cls._nargs)
        return node

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        """Whether the doubled numbers alone make the node zero. A symbol stands as None."""
        for places in cls.triads:
            a, b, c = (doubled[n] for n in places)
            if a is None or b is None or c is None:
                if (a or 0) < 0 or (b or 0) < 0 or (c or 0) < 0:
                    return True
            elif not is_triad(a, b, c):
                return True
        for first, second in cls.pairs:
            j, m = doubled[first], doubled[second]
            if j is not None and not is_projection(j, j if m is None else m):
                return True
        terms = [sign * doubled[n] for n, sign in cls.balance if doubled[n] is not None]
        return len(terms) == len(cls.balance) and sum(terms) != 0

    @property
    def quantum_numbers(self) -> tuple[Expr, ...]:
        """The arguments that are not angles."""
        return self.args[: len(self.args) - self.angle_count]

    @property
    def angles(self) -> tuple[Expr, ...]:
        """The arguments that are angles."""
        return self.args[len(self.args) - self.angle_count :]

    def support(self) -> tuple[Basic, ...]:
        """Guards and equations that hold wherever the node is not zero.

        Those that numbers already satisfy are left out.
        """
        from racahpy.nodes._guards import Projection, Triad

        args = self.args
        found = [Triad(*(args[n] for n in places)) for places in self.triads]
        found += [Projection(args[j], args[m]) for j, m in self.pairs]
        if total := sum(sign * args[n] for n, sign in self.balance):
            found.append(Eq(total, 0, evaluate=False))
        return tuple(dict.fromkeys(x for x in found if x is not S.One))

    def unfold(self) -> Expr | None:
        """An equal expression in more basic nodes, or None if the node is basic itself."""
        return None

    def conjugated(self) -> Expr | None:
        """The complex conjugate at real angles without ``conjugate``, or None if there is none."""
        return None

    def equal_forms(self) -> Sequence[tuple[Expr, Expr]]:
        """Pairs of a factor and another node whose product is this node, by its symmetries."""
        return ()

    def _eval_expand_func(self, **hints: Any) -> Expr:
        unfolded = self.unfold()
        return self if unfolded is None else unfolded.expand(func=True, **ONLY_FUNCTIONS)

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not all(x.is_number for x in self.args):
            return None
        value = self.func(*self.args)
        if value == self:
            value = self.unfold()
        return None if value is None else value.evalf(prec_to_dps(prec) + 1)

    def _numpycode(self, printer: Any) -> str:
        from racahpy.nodes._lambdify import node_code

        return node_code(self, printer)

    _pythoncode = _mpmathcode = _lambdacode = _numpycode

    def _eval_rewrite(self, rule: Any, args: Sequence[Expr], **hints: Any) -> Expr | None:
        from racahpy.nodes._rewrites import rewritten

        return rewritten(self.func(*args), rule, **hints)


ONLY_FUNCTIONS = dict.fromkeys(
    ("basic", "log", "mul", "multinomial", "power_base", "power_exp"), False
)


def known_nodes() -> dict[str, type]:
    """Every public node and binder class that has been imported, by name."""
    from racahpy.nodes._binder import Binder

    found: dict[str, type] = {}
    todo: list[type] = [Node, Binder]
    while todo:
        children: list[type[Node]] = todo.pop(0).__subclasses__()
        todo += children
        for child in children:
            if not child.__name__.startswith("_") and not vars(child).get("is_abstract"):
                found.setdefault(child.__name__, child)
    return found
