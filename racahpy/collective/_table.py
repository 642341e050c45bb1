"""Levels, rates and residuals as tables."""

from __future__ import annotations

import csv
import html
import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

_TEX = {
    **{x: f"\\{x}" for x in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
}


def _text(cell: Any) -> str:
    return f"{cell:.6g}" if isinstance(cell, float) else str(cell)


def _tex(cell: Any) -> str:
    if isinstance(cell, str):
        return "".join(_TEX.get(x, x) for x in " ".join(cell.split()))
    digits, _, exponent = _text(cell).replace("inf", r"\infty").partition("e")
    return rf"${digits} \times 10^{{{int(exponent)}}}$" if exponent else f"${digits}$"


def _spreadsheet_cell(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    is_formula = isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r"))
    return f"'{cell}" if is_formula else cell


@dataclass(frozen=True, repr=False)
class Table:
    """Rows under named columns. It prints aligned, displays in Jupyter, and iterates by row.

    >>> from racahpy import collective
    >>> table = collective.solve_rigid(0, vmax=2, Lmax=2).levels(1)
    >>> table["energy"]
    [0.0, 4.0]
    >>> print(table.csv())
    L,n,energy,excitation,shift
    0,1,0.0,0.0,inf
    2,1,4.0,4.0,inf
    """

    columns: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, column: str) -> list[Any]:
        if column not in self.columns:
            raise KeyError(f"there is no column {column!r}; there are {', '.join(self.columns)}")
        return [row[self.columns.index(column)] for row in self.rows]

    def __repr__(self) -> str:
        cells = [self.columns, *(tuple(map(_text, row)) for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*cells)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in cells)

    def csv(self) -> str:
        """The text of a CSV file, with every digit of the numbers."""
        text = io.StringIO()
        rows = (map(_spreadsheet_cell, row) for row in (self.columns, *self.rows))
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def latex(self) -> str:
        """A ``tabular`` that needs no package."""
        head, *body = (" & ".join(map(_tex, row)) + r" \\" for row in (self.columns, *self.rows))
        top = rf"\begin{{tabular}}{{{'r' * len(self.columns)}}}"
        return "\n".join([top, head, r"\hline", *body, r"\end{tabular}"])

    def _repr_html_(self) -> str:
        def line(tag: str, row: tuple[Any, ...]) -> str:
            cells = (f"<{tag}>{html.escape(_text(x))}</{tag}>" for x in row)
            return f"<tr>{''.join(cells)}</tr>"

        head, body = line("th", self.columns), "".join(line("td", row) for row in self.rows)
        # The two classes keep MathJax from typesetting a name that holds dollar signs.
        top = '<table class="tex2jax_ignore mathjax_ignore">'
        return f"{top}<thead>{head}</thead><tbody>{body}</tbody></table>"
