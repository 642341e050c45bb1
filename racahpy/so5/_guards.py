"""Guards for the labels of SO(5), and the coupling coefficient as a node."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import Any

from sympy import Basic, Expr, S, sqrt
from sympy.printing.pretty.stringpict import prettyForm, stringPict

from racahpy.algebra._forms import ORDERS
from racahpy.coefficients import SignedRoot
from racahpy.coefficients._signed_root import ZERO
from racahpy.nodes import _printing as show
from racahpy.nodes._base import Node
from racahpy.nodes._guards import Guard, Projection, Triad
from racahpy.nodes._numeric import on_arrays
from racahpy.nodes._support import is_even
from racahpy.so5._coupling import coefficient_square, root
from racahpy.so5._labels import count, exists, seniorities_couple

_ONE = SignedRoot(1)


def is_missing(v: int | None, alpha: int | None, L: int | None) -> bool:
    """Whether doubled numbers rule a label out, whatever its symbols, which stand as None."""
    if any(n is not None and (n & 1 or n < 0) for n in (v, alpha, L)) or alpha == 0 or L == 2:
        return True
    return v is not None and L is not None and (alpha or 2) > 2 * count(v // 2, L // 2)


def _fail_to_couple(doubled: Sequence[Any]) -> bool:
    if any(n is not None and (n & 1 or n < 0) for n in doubled):
        return True
    return None not in doubled and not seniorities_couple(*(n // 2 for n in doubled))


def conditions(found: Iterable[Basic]) -> tuple[Basic, ...]:
    """Each condition once, without those that are true already."""
    return tuple(dict.fromkeys(x for x in found if x is not S.One))


def label_support(v: Expr, alpha: Expr, L: Expr) -> tuple[Basic, ...]:
    """The guard of a label, and ordinary guards that follow from it and bound its sums."""
    whole = (Projection(x, 0) for x in (v, L, alpha - 1))
    return conditions([SO5Label(v, alpha, L), *whole, Triad(v, v, L), Projection(v, alpha - 1)])


def seniority_support(*seniorities: Expr) -> tuple[Basic, ...]:
    found = [SeniorityTriad(*seniorities), Triad(*seniorities)]
    found += [Projection(v, 0) for v in seniorities]
    return conditions([*found, is_even(sum(seniorities))])


class SO5Label(Guard):
    """``SO5Label(v, alpha, L)`` is 1 if a harmonic has this label, and 0 otherwise.

    >>> import racahpy as rp
    >>> from racahpy import so5
    >>> so5.SO5Label(6, 2, 6), so5.SO5Label(2, 1, 3)
    (1, 0)
    >>> alpha, L = rp.momenta("alpha L")
    >>> rp.RacahSum((2 * L + 1) * so5.SO5Label(6, alpha, L), alpha, L).doit()
    140
    """

    nargs = 3
    kernel = staticmethod(lambda v, alpha, L: ZERO if is_missing(v, alpha, L) else _ONE)
    _imp_ = on_arrays(kernel)

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        return is_missing(*doubled)

    def support(self) -> tuple[Basic, ...]:
        return label_support(*self.args)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        v, rest = show.tex(printer, self.args[0]), show.tex_list(printer, self.args[1:])
        return show.tex_power(rf"\left[{rest} \in \left({v}, 0\right)\right]", exp)

    def _pretty(self, printer: Any) -> Any:
        v = show.bracketed(show.picture_list(printer, (self.args[0], S.Zero)), "(", ")")
        gap = " \N{ELEMENT OF} " if printer._use_unicode else " in "
        inside = show.beside(show.picture_list(printer, self.args[1:]), gap, v)
        return show.bracketed(inside, "[", "]")


class SeniorityTriad(Guard):
    """``SeniorityTriad(v1, v2, v3)`` is 1 if the three obey the triangle rule with an even sum.

    >>> from racahpy import so5
    >>> so5.SeniorityTriad(2, 1, 3), so5.SeniorityTriad(2, 1, 2)
    (1, 0)
    """

    nargs = 3
    _is_plain = True
    kernel = staticmethod(lambda *doubled: ZERO if _fail_to_couple(doubled) else _ONE)
    _imp_ = on_arrays(kernel)

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        return _fail_to_couple(doubled)

    def support(self) -> tuple[Basic, ...]:
        return seniority_support(*self.args)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        inside = show.tex_list(printer, self.args, r"\;")
        return show.tex_power(rf"\left\{{{inside}\right\}}_{{\mathrm{{SO}}(5)}}", exp)

    def _pretty(self, printer: Any) -> Any:
        braces = show.bracketed(show.picture_list(printer, self.args), "{", "}")
        return show.beside(braces, "\N{SUBSCRIPT FIVE}" if printer._use_unicode else "_5")


def root_dimension(v: Expr) -> Expr:
    """The root of the ``dimension``, factor by factor so that such roots cancel."""
    return sqrt(v + 1) * sqrt(v + 2) * sqrt(2 * v + 3) / sqrt(6)


def _coefficient(*doubled: int) -> SignedRoot:
    first, second, third = (
        (doubled[n] // 2, doubled[n + 1] // 2, doubled[n + 2] // 2) for n in (0, 3, 6)
    )
    if any(n & 1 for n in doubled) or not all(exists(*x) for x in (first, second, third)):
        return ZERO
    return root(coefficient_square(first, second, third, "rising"))


class SO5ClebschGordan(Node):
    """``SO5ClebschGordan(v1, a1, L1, v2, a2, L2, v3, a3, L3)`` is the SO(5) > SO(3) coefficient.

    It is the isoscalar factor of Caprio, Rowe and Welsh, Comput. Phys. Commun. 180 (2009) 1150,
    eq. (25), exact at numbers and zero where a label does not exist or the three cannot couple.

    >>> from racahpy import so5
    >>> so5.SO5ClebschGordan(1, 1, 2, 2, 1, 4, 3, 1, 4)
    -sqrt(210)/21
    """

    nargs = 9
    is_real = True
    triads = ((2, 5, 8),)
    kernel = staticmethod(_coefficient)
    _imp_ = on_arrays(_coefficient)

    @property
    def labels(self) -> tuple[tuple[Expr, ...], ...]:
        """The three labels (v, alpha, L)."""
        return self.args[:3], self.args[3:6], self.args[6:]

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        return (
            any(is_missing(*doubled[n : n + 3]) for n in (0, 3, 6))
            or _fail_to_couple(doubled[::3])
            or super().is_forbidden(doubled)
        )

    def support(self) -> tuple[Basic, ...]:
        of_labels = (x for label in self.labels for x in label_support(*label))
        found = [*super().support(), *seniority_support(*self.args[::3]), *of_labels]
        # Exchanging two equal labels multiplies by (-1)**L of the remaining one.
        found += [is_even(c[2]) for a, b, c in permutations(self.labels) if a == b]
        return conditions(found)

    def equal_forms(self) -> Sequence[tuple[Expr, Expr]]:
        """The five other orders of the labels, by eqs. (30) and (31)."""
        forms = []
        for order, is_odd in list(ORDERS.items())[1:]:
            first, second, third = (self.labels[n] for n in order)
            weight = root_dimension(self.args[6]) / root_dimension(third[0])
            weight *= sqrt(2 * third[2] + 1) / sqrt(2 * self.args[8] + 1)
            phase = (-1) ** sum(self.args[2::3]) if is_odd else 1
            forms.append((phase * weight, SO5ClebschGordan(*first, *second, *third)))
        return forms

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        top = " & ".join(rf"\left({show.tex(printer, v)}, 0\right)" for v in self.args[::3])
        bottom = " & ".join(f"{{{show.tex_list(printer, x[1:])}}}" for x in self.labels)
        array = rf"\begin{{array}}{{cc|c}} {top} \\ {bottom} \end{{array}}"
        return show.tex_power(rf"\left({array}\right)", exp)

    def _pretty(self, printer: Any) -> Any:
        columns = []
        for v, *rest in self.labels:
            top = show.bracketed(show.picture_list(printer, (v, S.Zero), ","), "(", ")")
            column = prettyForm(*stringPict.stack(top, " ", show.picture_list(printer, rest, ",")))
            column.baseline = top.height()
            columns.append(column)
        pair = show.beside(columns[0], "  ", columns[1], " ")
        return show.bracketed(show.beside(show.bracketed(pair, "", "|"), " ", columns[2]), "(", ")")
