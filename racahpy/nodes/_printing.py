"""The layouts that nodes share, in LaTeX and in a terminal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Expr, Symbol
from sympy.printing.pretty.pretty_symbology import pretty_symbol
from sympy.printing.pretty.stringpict import prettyForm, stringPict

from racahpy.nodes._names import split_primes


def primed_latex(symbol: Symbol, printer: Any) -> str | None:
    """A primed name with its subscript, braced so that it can take a power."""
    parts = split_primes(symbol.name)
    if parts is None or not parts[1] or symbol in printer._settings["symbol_names"]:
        return None
    stem, primes, subscript = parts
    below = f"_{{{printer._deal_with_super_sub(subscript)}}}" if subscript else ""
    return "{" + printer._deal_with_super_sub(stem) + "'" * primes + below + "}"


class Shown(Symbol):
    """A symbol that prints its primes properly."""

    __slots__ = ()

    @classmethod
    def class_key(cls) -> tuple[int, int, str]:
        return Symbol.class_key()

    def _latex(self, printer: Any) -> str:
        return primed_latex(self, printer) or printer._print_Symbol(self)

    def _pretty(self, printer: Any) -> prettyForm:
        parts = split_primes(self.name)
        if parts is None or not parts[1]:
            return printer._print_Symbol(self)
        stem, primes, subscript = parts
        mark = "\N{PRIME}" if printer._use_unicode else "'"
        below = pretty_symbol(f"x_{subscript}")[1:] if subscript else ""
        return prettyForm(pretty_symbol(stem) + mark * primes + below)


def _shown(x: Expr, printer: Any) -> Expr:
    named = printer._settings.get("symbol_names", ())
    primed = {
        s: Shown(s.name, **s.assumptions0)
        for s in x.free_symbols
        if type(s) is Symbol and s not in named and (parts := split_primes(s.name)) and parts[1]
    }
    return x.xreplace(primed)


def tex(printer: Any, x: Expr) -> str:
    """One argument in LaTeX."""
    return printer._print(_shown(x, printer))


def tex_list(printer: Any, items: Sequence[Expr], tight: str = r"\,") -> str:
    """Arguments side by side, with commas if they could otherwise be misread."""
    plain = all(x.is_Symbol or (x.is_Integer and 0 <= x < 10) for x in items)
    return (tight if plain else ",").join(tex(printer, x) for x in items)


def tex_power(text: str, exp: str | None, *, bracket: bool = False) -> str:
    """The text to a power, if there is one."""
    if exp is None:
        return text
    return rf"\left({text}\right)^{{{exp}}}" if bracket else f"{text}^{{{exp}}}"


def tex_array(printer: Any, items: Sequence[Expr], kind: str) -> str:
    """Rows of three in an amsmath matrix."""
    cells = [tex(printer, x) for x in items]
    # A row that starts with a bracket would be read as the option of the line break.
    rows = [" & ".join(cells[n : n + 3]) for n in range(0, len(cells), 3)]
    body = r" \\ ".join("{}" + row if row.startswith(("[", "*")) else row for row in rows)
    return rf"\begin{{{kind}}} {body} \end{{{kind}}}"


def tex_function(
    printer: Any,
    letter: str,
    above: Sequence[Expr],
    below: Sequence[Expr],
    arguments: Sequence[Expr],
    exp: str | None = None,
    star: bool = False,
) -> str:
    """A letter with indices and arguments, as in d^j_mk(beta)."""
    top = tex_list(printer, above) + (r"\,*" if above else "*") * star
    text = letter + (f"^{{{top}}}" if top else "") + f"_{{{tex_list(printer, below)}}}"
    if arguments:
        text += rf"\left({', '.join(tex(printer, x) for x in arguments)}\right)"
    return tex_power(text, exp, bracket=True)


def picture(printer: Any, x: Expr) -> prettyForm:
    """One argument in a terminal, with a fraction kept on one line."""
    if x.is_Rational:
        return prettyForm(str(x))
    x = _shown(x, printer)
    constant, rest = x.as_coeff_Add()
    if constant.is_Rational and constant.q > 1:
        return beside(printer._print(rest), f" {'+' if constant > 0 else '-'} {abs(constant)}")
    return printer._print(x)


def beside(*parts: Any) -> prettyForm:
    """Pictures and strings in a row."""
    return prettyForm(*stringPict.next(*parts))


def picture_list(printer: Any, items: Sequence[Expr], gap: str = ", ") -> prettyForm:
    """Arguments in a row."""
    return beside(*[part for x in items for part in (gap, picture(printer, x))][1:])


def bracketed(inside: prettyForm, left: str, right: str) -> prettyForm:
    """The picture between brackets of its height."""
    return prettyForm(*inside.parens(left, right))


def picture_array(printer: Any, items: Sequence[Expr], left: str, right: str) -> prettyForm:
    """Rows of three, centred in their columns, between brackets."""
    cells = [picture(printer, x) for x in items]
    widths = [max(cell.width() for cell in cells[n::3]) for n in range(3)]
    rows = []
    for start in range(0, len(cells), 3):
        parts: list[Any] = []
        for cell, width in zip(cells[start : start + 3], widths):
            spare = width - cell.width()
            parts += ["  ", " " * (spare - spare // 2), cell, " " * (spare // 2)]
        rows.append(beside(*parts[1:]))
    if len(rows) == 2:
        rows.insert(1, prettyForm(" "))
    block = prettyForm(*stringPict.stack(*rows))
    block.baseline = block.height() // 2
    return bracketed(block, left, right)


def picture_function(
    printer: Any,
    letter: str,
    above: Sequence[Expr],
    below: Sequence[Expr],
    arguments: Sequence[Expr],
) -> prettyForm:
    """A letter with indices above and below, and its arguments."""
    top = picture_list(printer, above, ",").picture if above else []
    bottom = picture_list(printer, below, ",").picture
    indices = prettyForm("\n".join([*top, " ", *bottom]), baseline=len(top))
    parts = [letter, indices]
    if arguments:
        parts.append(bracketed(picture_list(printer, arguments), "(", ")"))
    whole = beside(*parts)
    # This binding puts brackets round the base of a power, and round nothing else.
    whole.binding = prettyForm.POW
    return whole
