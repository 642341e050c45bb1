"""LaTeX for people to read: long formulas broken into lines, and text that stays text."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sympy import Add, Expr, Integral, Mul, S

from racahpy.nodes import Binder, Node, RacahSum, latex

_SPECIAL = {"\\": r"\backslash ", "^": r"\hat{}", "~": r"\sim ", "<": "<", ">": ">", "|": "|"}
_SPECIAL |= {x: "\\" + x for x in "#$%&_{}"}
_ARRAY = re.compile(r"\\begin\{(\w*matrix|array)\}(.*?)\\end\{\1\}", re.DOTALL)
_FRACTION = re.compile(r"\\frac\{([^{}]*)\}\{([^{}]*)\}")
_SCRIPT = re.compile(r"[_^]\{([^{}]*)\}")
_GROUP = re.compile(r"(?<![_^}])(?<!\\frac)\{([^{}]*)\}")


def as_text(text: str) -> str:
    """Text within a formula. MathJax has no escapes in text mode, so those are set as math."""
    parts = re.split(r"([\\^~<>|#$%&_{}])", " ".join(text.split()))
    return "".join(_SPECIAL.get(x, rf"\text{{{x}}}") for x in parts if x)


def width(tex: str) -> float:
    """Roughly how many letters wide a formula is."""

    def blanks(size: float) -> str:
        return "x" * round(size)

    def array(match: re.Match[str]) -> str:
        rows = [[width(cell) + 2 for cell in row.split("&")] for row in match[2].split(r"\\")]
        return blanks(2 + sum(map(max, zip(*rows))))

    tex = _ARRAY.sub(array, tex)
    tex = re.sub(r"\\(left|right|operatorname|mathrm|substack)(?![a-z])|\\[,;! ]|\s", "", tex)
    tex = re.sub(r"\\(?!frac)[a-zA-Z]+|\\[{}]", "xx", tex)
    tex = re.sub(r"[-+=]", "xxx", tex)
    while True:
        shorter = _SCRIPT.sub(lambda m: blanks(0.55 * len(m[1])), tex)
        shorter = _FRACTION.sub(lambda m: max(m[1], m[2], key=len), shorter)
        if (shorter := _GROUP.sub(r"\1", shorter)) == tex:
            return len(tex)
        tex = shorter


def broken(expr: Expr, most: float) -> list[str]:
    """The lines of a formula. Each after the first starts with its operator."""
    if width(whole := latex(expr)) <= most:
        return [whole]
    lines: list[str] = []
    # To order terms SymPy evaluates their numerical factors, and an integral may take minutes.
    terms = Add.make_args(expr) if expr.has(Integral, Binder) else expr.as_ordered_terms()
    for n, term in enumerate(terms):
        is_negative = term.could_extract_minus_sign()
        first, *others = _pieces(-term if is_negative else term, most)
        lines.append(("- " if is_negative else "+ " if n else "") + first)
        for piece in others:
            if width(lines[-1]) + width(piece) <= most:
                lines[-1] += rf" \, {piece}"
            else:
                lines.append(rf"\times {piece}")
    return lines


def _pieces(term: Expr, most: float) -> Iterator[str]:
    """Factors that may stand on different lines."""
    if width(whole := latex(term)) <= most and not term.is_Add and not term.has(Binder):
        yield whole
        return
    factors = term.as_ordered_factors() if term.is_Mul else [term]
    nodes = [f for f in factors if f.has(Node, Binder) or not f.is_commutative]
    if (scalar := Mul(*(f for f in factors if f not in nodes))) is not S.One or not nodes:
        yield _bracketed(scalar)
    nodes.sort(key=lambda f: isinstance(f, Binder))
    for f in nodes:
        if isinstance(f, RacahSum) and f is nodes[-1]:
            first, *others = _pieces(f.function, most)
            yield latex(f.with_function(S.One)).removesuffix("1") + first
            yield from others
        else:
            yield _bracketed(f) if f is not nodes[-1] or f.is_Add else latex(f)


def _bracketed(factor: Expr) -> str:
    is_open = factor.is_Add or isinstance(factor, Binder) or factor.could_extract_minus_sign()
    return rf"\left({latex(factor)}\right)" if is_open else latex(factor)
