"""Derivations: the steps of a simplification, as one would write them in an appendix."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any, NamedTuple

from sympy import Add, Expr

from racahpy.algebra._layout import as_text, broken
from racahpy.algebra._remarks import remarks
from racahpy.algebra._simplify import Run, as_scalar, check_effort
from racahpy.algebra._term import Term, count_structure
from racahpy.algebra._write import write
from racahpy.nodes import from_sympy


class Step(NamedTuple):
    """A rule in plain words, and what it gives: an expression equal to the input.

    >>> import racahpy as rp
    >>> rp.derive(rp.parse("RacahSum(SmallD(j, m, k, beta)**2, m)")).steps[0]
    Step(rule='unitarity of the rotation matrix', expr=Projection(j, k))
    """

    rule: str
    expr: Expr


@dataclass(frozen=True, repr=False)
class Derivation:
    """What ``derive`` returns: the input ``expr``, its ``steps``, ``result`` and ``remarks``.

    >>> import racahpy as rp
    >>> derivation = rp.derive(rp.parse("RacahSum(SmallD(j, m, k, beta)**2, m)"))
    >>> derivation.result, derivation.remarks
    (Projection(j, k), ())
    """

    expr: Expr
    steps: tuple[Step, ...]
    result: Expr
    remarks: tuple[str, ...]

    def __repr__(self) -> str:
        lines = [f"  {self.expr}"]
        for step in self.steps:
            lines += f"    [{step.rule}]", f"= {step.expr}"
        return "\n".join([*lines, *(f"Remark: {remark}" for remark in self.remarks)])

    def latex(self, width: int = 70) -> str:
        """An ``align`` block with one number for each step. Lines hold about ``width`` letters."""
        rows = [row + r" \notag" * (not is_last) for row, is_last in self._rows(width)]
        comments = ["% " + " ".join(remark.split()) for remark in self.remarks]
        return "\n".join([r"\begin{align}", " \\\\\n".join(rows), r"\end{align}", *comments])

    def _rows(self, width: int) -> list[tuple[str, bool]]:
        rows = []
        for rule, expr in ("", self.expr), *self.steps:
            if rule:
                rows.append((rf"& \qquad \bigl[{as_text(rule)}\bigr]", False))
            first, *others = broken(expr, width)
            lines = [f"{'={} ' * bool(rule)}& {first}", *(rf"& \quad {x}" for x in others)]
            rows += [(line, n == len(others)) for n, line in enumerate(lines)]
        return rows

    def _repr_latex_(self) -> str:
        rows = r" \\ ".join(row for row, _ in self._rows(80))
        return rf"$\displaystyle \begin{{aligned}} {rows} \end{{aligned}}$"

    def _repr_html_(self) -> str | None:
        if not self.remarks:
            return None
        items = "".join(f"<li><code>{html.escape(x)}</code></li>" for x in self.remarks)
        return f"<div>{html.escape(self._repr_latex_(), quote=False)}</div><ul>{items}</ul>"


def derive(expr: Any, effort: int = 1) -> Derivation:
    """The steps by which ``simplify`` gets its result, and why it got no further.

    >>> import racahpy as rp
    >>> a, b, c, d, p, r, x = rp.momenta("a b c d p r x")
    >>> both = rp.SixJ(a, b, x, c, d, p) * rp.SixJ(a, b, x, c, d, r)
    >>> rp.derive(rp.RacahSum((2 * x + 1) * both, x))
      RacahSum((2*x + 1)*SixJ(a, b, x, c, d, p)*SixJ(a, b, x, c, d, r), x)
        [orthogonality of 6j symbols]
    = KroneckerDelta(p, r)*Triad(a, d, p)*Triad(b, c, p)/(2*p + 1)
    >>> print(*rp.derive(rp.RacahSum(both, x)).remarks)
    the sum over x lacks the weight 2*x + 1; with that mended, orthogonality of 6j symbols
    would give KroneckerDelta(p, r)*Triad(a, d, p)*Triad(b, c, p)/(2*p + 1)
    """
    expr, rounds = as_scalar(expr, "derive"), []

    def watch(names: list[str], terms: list[Term]) -> None:
        rounds.append(("; ".join(names), Add(*map(write, terms))))

    run = Run(expr, check_effort(effort), watch)
    result = run.result()
    steps: list[Step] = []
    # Reading the input is bookkeeping, which the first rule takes along.
    for rule, written in rounds[1:]:
        if steps and (_goes_with(steps[-1].rule, rule) or steps[-1].expr == written):
            rule = steps.pop().rule
        steps.append(Step(rule, written))
    if result == expr:
        steps = []
    elif steps:
        steps[-1] = Step(steps[-1].rule, result)
    else:
        steps = [Step(_bookkeeping(expr, result), result)]
    return Derivation(expr, tuple(steps), result, remarks(run.terms))


def _goes_with(last: str, rule: str) -> bool:
    """Each move on a graph is worth a line, even if it is of the same kind as the last."""
    if last.startswith("unitarity") and rule == "special value at a multiple of pi":
        return True
    return last == rule and not rule.startswith(("a cut on", "a new sum"))


def _bookkeeping(expr: Expr, result: Expr) -> str:
    if result == 0:
        return "no values meet the conditions on the quantum numbers"
    (sums, nodes), (sums_left, nodes_left) = (
        count_structure(from_sympy(x)) for x in (expr, result)
    )
    if sums_left < sums:
        return "sums that have a single term are carried out"
    return "symbols are evaluated" if nodes_left < nodes else "symmetries and phases"
