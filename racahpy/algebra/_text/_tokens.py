"""Text as people type it, cut into numbers, names and operators."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from racahpy.nodes._names import with_prime


class TextError(Exception):
    """A fault at a place in the text. ``explain`` gives the line that the user sees."""

    def __init__(self, place: int, message: str, kind: type[Exception] = ValueError) -> None:
        super().__init__(message)
        self.place, self.kind = place, kind

    def explain(self, text: str) -> str:
        lines = _LINE_BREAK.split(text[: self.place])
        before, after = lines[-1], _LINE_BREAK.split(text[self.place : self.place + 25])[0]
        where = f"column {len(before) + 1}"
        if len(lines) > 1 or _LINE_BREAK.search(text.rstrip()):
            where = f"line {len(lines)}, {where}"
        if after:
            where += f", at {_quoted(after[:24] + '...' * (len(after) > 24))}"
        elif before:
            where += f", after {_quoted('...' * (len(before) > 24) + before[-24:])}"
        return f"{self} ({where})"


def _quoted(text: str) -> str:
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text) + '"'


class Token(NamedTuple):
    kind: str  # "number", "name", "end", or the operator itself
    text: str
    place: int
    gap: str = ""  # the blanks before it


def _greek() -> dict[str, str]:
    names = {}
    for code in (*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA)):
        word = unicodedata.name(chr(code)).split()[-1].replace("LAMDA", "LAMBDA")
        names[chr(code)] = word.capitalize() if chr(code).isupper() else word.lower()
    return names


_GREEK = _greek()
GREEK_NAMES = frozenset(_GREEK.values())
_LETTERS = str.maketrans(_GREEK | {"ħ": "hbar"})
_PRIMES = str.maketrans({"′": "'", "’": "'", "´": "'", "ʹ": "'", "″": "''", "‴": "'''"})
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_FRACTIONS = "¼-¾⅐-⅞"
_SPELLINGS = {
    **dict.fromkeys("−‐‑‒–—﹣", "-"),
    **dict.fromkeys("×·⋅∗∙", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    "^": "**",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
}
_OPERATORS = {"**", "<=", ">=", "==", "!=", "!!", *"+-*/()[]{},<>&|~!√"}
_HINTS = {
    ".": "a dot belongs only in a number: attributes and methods are not read",
    "=": "'=' is not read: write Eq(a, b) for an equation, and arguments without their names",
    "\\": "LaTeX is not read: write names and functions as in Python",
    ";": "';' is not read: give one expression, with commas between arguments",
    "%": "'%' is not read: write Mod(a, b)",
    **dict.fromkeys("'\"‘’“”`", "quoted text is not read, and a prime must follow a name"),
}

_LINE_BREAK = re.compile(r"\r\n|[\n\r\u2028\u2029]")
_GAP = re.compile(r"(?:[\s\ufeff\u200b\u2060]|\\(?=[\r\n])|#[^\r\n]*)*")
_LETTER = rf"[^\W\d{_RAISED}{_FRACTIONS}]"
_NAME = rf"{_LETTER}(?:(?<=_)\{{\w+\}}|{_LETTER}|[\d'′’´″‴])*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:_[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<name>{_NAME})|(?P<raised>[⁺⁻]?[{_RAISED}]+)|(?P<fraction>[{_FRACTIONS}])"
    r"|(?P<operator>\*\*|[<>=!]=|!!|.)",
    re.DOTALL,
)
_CLEAN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


def clean_name(typed: str) -> str | None:
    """The one spelling of a name, in which θ₁' is thetaprime1, or None if it is no name."""
    if _CLEAN_NAME.fullmatch(typed):
        return typed
    if not re.fullmatch(_NAME, typed):
        return None
    name = unicodedata.normalize("NFKC", typed.translate(_PRIMES)).translate(_LETTERS)
    primes, name = name.count("'"), re.sub("['{}]", "", name)
    if not _CLEAN_NAME.fullmatch(name):
        return None
    for _ in range(primes):
        name = with_prime(name)
    return name


def tokens(text: str, given: Iterable[str] = ()) -> list[Token]:
    """The tokens of the text. The given names are taken as they are, however they are spelled."""
    odd = sorted((x for x in given if x and not _CLEAN_NAME.fullmatch(x)), key=len, reverse=True)
    verbatim = re.compile(f"(?:{'|'.join(map(re.escape, odd))})(?![\\w'])") if odd else None
    found: list[Token] = []
    place = 0
    while True:
        gap = _GAP.match(text, place)[0]  # type: ignore[index]
        if place + len(gap) == len(text):
            _check_exponents(found)
            return [*found, Token("end", "", place)]
        place += len(gap)
        if verbatim and (match := verbatim.match(text, place)):
            parts = [("name", match[0])]
        else:
            match = _TOKEN.match(text, place)
            assert match is not None
            parts = _read(match)
        found += [Token(kind, word, place, gap) for kind, word in parts]
        place = match.end()


def _read(match: re.Match[str]) -> list[tuple[str, str]]:
    """The kinds and texts of the tokens that one piece of typing stands for."""
    typed, kind = match[0], match.lastgroup
    if kind == "number":
        return [("number", typed.replace("−", "-").replace("_", ""))]
    if kind == "name":
        if "π" in typed and len(typed) > 1 and typed.isalpha():
            raise TextError(match.start(), "put '*' between π and its neighbour")
        if (name := clean_name(typed)) is None:
            raise TextError(match.start(), "a name must be made of Latin or Greek letters")
        return [("name", name)]
    plain = unicodedata.normalize("NFKC", typed)
    if kind == "raised":
        return [("**", "**"), ("number", plain.replace("−", "-"))]
    if kind == "fraction":
        return [("number", plain.replace("⁄", "/"))]
    if typed == "∞":
        return [("name", "oo")]
    if (operator := _SPELLINGS.get(plain, plain)) in _OPERATORS:
        return [(operator, operator)]
    raise TextError(match.start(), _HINTS.get(typed, f"the character {typed!r} is not read"))


def _check_exponents(found: list[Token]) -> None:
    """2e+1 is a number to Python, but e is a usual name for a momentum."""
    names = {x.text for x in found if x.kind == "name"}
    for token in found:
        match = re.fullmatch(r"(\d+)([eE])([-+]\d+)", token.text)
        if match and match[1] != "1" and (match[2] in names or token.text.lower() == "2e+1"):
            factor, letter, rest = match.groups()
            advice = f"write {factor}*{letter}{rest} or {factor}.0{letter}{rest}"
            raise TextError(token.place, f"this can be read in two ways: {advice}")
