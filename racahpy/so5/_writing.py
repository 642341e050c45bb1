"""Harmonics as text and as LaTeX. Numbers go through FLINT, which writes any number of digits."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpz

from racahpy.so5._series import Series

# Roughly the characters that fit on a printed line.
_LINE_WIDTH = 64


def _signed_sum(terms: Iterable[tuple[int, str]], times: str) -> list[str]:
    """Each term with its sign, for (coefficient, function) pairs."""
    pieces: list[str] = []
    for coefficient, function in terms:
        size = "" if abs(coefficient) == 1 and function else str(fmpz(abs(coefficient)))
        sign = ("- " if coefficient < 0 else "+ ") if pieces else "-" * (coefficient < 0)
        pieces.append(sign + times.join(filter(None, (size, function))))
    return pieces


def plain_text(series: Series, K: int, *, powers: bool = False, code: bool = False) -> str:
    """F_K in SymPy's syntax. In ``code`` a fraction stays exact when Python runs it."""

    def power(name: str, k: int) -> str:
        return f"{name}(gamma)" + f"**{k}" * (k > 1) if k else ""

    def multiple(k: int) -> str:
        return f"{'sin' if K & 2 else 'cos'}({f'{k}*' * (k > 1)}gamma)" if k else ""

    if not series.terms:
        return "0"
    terms = [(c, power("cos", k) if powers else multiple(k)) for k, c in series.terms.items()]
    body = " ".join(_signed_sum(terms, "*"))
    body = f"({body})" if len(terms) > 1 else "" if body == "1" else body
    factor = str(series.factor)
    if code and "sqrt" not in factor:
        factor = f"Rational({factor.replace('/', ', ')})"
    factors = [factor, power("sin", K // 2) if powers else "", body]
    return "*".join(filter(None, factors))


def _latex_pieces(series: Series, K: int, powers: bool) -> list[tuple[str, int]]:
    """The parts of F_K between which a line may break, without the sign, and their widths."""

    def power(name: str, k: int) -> str:
        return rf"\{name}" + f"^{{{k}}}" * (k > 1) + r"\gamma" if k else ""

    def multiple(k: int) -> str:
        return rf"\{'sin' if K & 2 else 'cos'} {f'{k}' * (k > 1)}\gamma" if k else ""

    factor = abs(series.factor)._repr_latex_().strip("$")
    front = " ".join(filter(None, (factor, power("sin", K // 2) if powers else "")))
    terms = [(c, power("cos", k) if powers else multiple(k)) for k, c in series.terms.items()]
    pieces = _signed_sum(terms, " ")
    if len(pieces) > 1:
        pieces[0], pieces[-1] = rf"\bigl({pieces[0]}", rf"{pieces[-1]}\bigr)"
    elif pieces == ["1"]:
        pieces = [""]
    widths = [len(str(fmpz(c))) + 7 for c, _ in terms]
    return [(front, max(map(len, factor.split("}{"))) - 3), *zip(pieces, widths)]


def latex(name: str, L: int, components: dict[int, Series], *, powers: bool = False) -> str:
    """The equation ``name`` = the sum of F_K xi_K, a component a line and long ones broken."""
    lines: list[str] = []
    for K, series in components.items():
        if not series.terms:
            continue
        is_negative = series.factor < 0
        line = (
            rf"&\quad {'-' if is_negative else '+'}" if lines else f"{name} &=" + " -" * is_negative
        )
        used = 0
        for piece, width in _latex_pieces(series, K, powers):
            if used and used + width > _LINE_WIDTH:
                lines.append(line)
                line, used = r"&\qquad\quad", _LINE_WIDTH // 5
            line, used = f"{line} {piece}".rstrip(), used + width
        lines.append(rf"{line}\, \xi^{{({L})}}_{{{K}}}")
    if len(lines) == 1:
        return lines[0].replace("&", "")
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"
