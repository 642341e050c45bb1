"""The linear forms that are known to be even, which is all there is to know about a phase."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Expr

from racahpy.algebra._linear import Lin, Number, constant, exact, rank


class EvenForms:
    """A lattice of forms in echelon shape (Hermite). It always holds the number 2."""

    def __init__(self, is_half: Callable[[Expr], bool]) -> None:
        self._is_half = is_half
        self._rows: dict[Expr, Lin] = {}
        self.contradictory = False

    def _row(self, atom: Expr) -> Lin | None:
        row = self._rows.get(atom)
        if row is None and self._is_half(atom):
            row = self._rows[atom] = Lin({atom: 2 if atom.is_integer else 4})
        return row

    def _small(self, form: Lin) -> Lin:
        """Keep Euclid's algorithm from growing the coefficients."""
        terms: dict[Expr, Number] = {}
        for atom, c in form.terms.items():
            if c := c % 4 if self._is_half(atom) else c:
                terms[atom] = c
        return Lin(terms, exact(form.const % 2))

    def add(self, form: Lin) -> None:
        while (form := self._small(form)).terms:
            atom = max(form.terms, key=rank)
            row = self._row(atom)
            if row is None:
                self._rows[atom] = form if form[atom] > 0 else -form
                return
            while form := form.plus(row, -(form[atom] // row[atom])):
                if not form[atom]:
                    break
                row, form = form, row
            self._rows[atom] = row if row[atom] > 0 else -row
        self.contradictory |= bool(form.const)

    def rows(self) -> list[Lin]:
        """Generators. Those without the last atoms generate all even forms without them."""
        return list(self._rows.values())

    def remainder(self, form: Lin) -> Lin:
        """The one representative of the form's class, which is zero for an even form."""
        kept: dict[Expr, Number] = {}
        while form.terms:
            atom = max(form.terms, key=rank)
            if (row := self._row(atom)) is not None:
                form = form.plus(row, -(form[atom] // row[atom]))
            if form[atom]:
                kept[atom] = form[atom]
                form = form.without(atom)
        return Lin(kept) + constant(form.const % 2)
