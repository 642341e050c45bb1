"""Bad text gets one line that names the cause and the place."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import racahpy as rp
from racahpy._limits import LimitError
from racahpy.algebra._text._functions import _SYMPY


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("x.__class__", "attributes", "column 2"),
        ("open('f', 'w')", "quoted text", "column 6"),
        ("1 + open(f)", "never run", "column 5"),
        ("__import__(os)", "never run", "column 1"),
        ("import os", "operator", "column 8"),
        ("lambda: 0", "':'", "column 7"),
        ("a = b", "Eq(a, b)", "column 3"),
        ("2*ThreeJ(1, 2)", "takes 6 arguments, not 2", "column 3"),
        ("sqrt()", "takes 1 argument, not 0", "column 1"),
        ("RacahSum(x)", "at least 2 arguments", "column 1"),
        ("RacahSum(x, (x, 0, 1))", "no limits", "column 13"),
        ("RacahSum(x, 2)", "must be a name", "column 13"),
        ("Sum(x, x)", "needs limits", "column 8"),
        ("ThreeJ(0.3, 1, 1, 0, 0, 0)", "multiple of 1/2", "column 1"),
        ("Triad[a, b, c]", "round brackets", "column 1"),
        ("2*SixJ", "needs its arguments", "column 3"),
        ("Triad(a b c)", "a comma or an operator", "column 9"),
        ("f(g(x)", "never closed", "column 2"),
        ("f(x))", "closes no bracket", "column 5"),
        ("f(x]", "expected ')'", "column 4"),
        ("x +", "ends too early", "column 4"),
        ("1,5", "comma", "column 2"),
        ("(a, b)", "not a list", "column 1"),
        ("1 + (a < b)", "not a condition", "column 6"),
        ("a < b < c", "&", "column 7"),
        ("x +\r\n  y $ z", "'$'", "line 2, column 5"),
        ("f(x)\ng(x)", "operator", "line 2, column 1"),
        ("x\x1b[2J", "\\x1b", "column 2"),
        ("1/(x - x)", "division by zero", "column 4"),
        ("1/(1/0)", "division by zero", "column 6"),
        ("Triad(Sum(1/k, (k, 1, 10^10)), 1, 1)", "must not be a sum", "column 1"),
        ("factorial(-1)", "undefined", "column 1"),
        ("fibonacci(10**10)", "among its symbols", "column 1"),
        # Each of these has two readings.
        ("j(j + 1)", "j*(...)", "column 1"),
        ("1/2j", "divisor", "column 4"),
        ("(-1)^2j", "exponent", "column 7"),
        ("√2j", "root", "column 3"),
        ("(2e+1)", "2*e+1", "column 2"),
        ("3½", "operator", "column 2"),
        ("2πj", "'*'", "column 2"),
        ("Triad(I, J, F)*exp(I*x)", "imaginary unit", "column 20"),
    ],
)
def test_message(text, cause, place):
    with pytest.raises(ValueError, match=re.escape(cause)) as caught:
        rp.parse(text)
    assert f"({place}," in str(caught.value)
    assert str(caught.value).isprintable()


@pytest.mark.parametrize("text", ["", " \n", "# a remark"])
def test_empty_text(text):
    with pytest.raises(ValueError, match="empty"):
        rp.parse(text)


@pytest.mark.parametrize(
    ("typed", "count", "meant"),
    [
        ("Threej", 6, "ThreeJ"),
        ("TreeJ", 6, "ThreeJ"),
        ("ThreJ", 2, "ThreeJ"),
        ("wigner_3j", 6, "ThreeJ"),
        ("six_j", 6, "SixJ"),
        ("SxiJ", 6, "SixJ"),
        ("NinJ", 9, "NineJ"),
        ("ClebschGordon", 6, "ClebschGordan"),
        ("Wignerd", 6, "WignerD"),
        ("RacaSum", 2, "RacahSum"),
        ("Yml", 4, "Ylm"),
        ("Ykm", 4, "Ylm"),
        ("Y", 4, "Ylm"),
        ("d", 4, "SmallD"),
        ("KronekerDelta", 2, "KroneckerDelta"),
        ("Sqrt", 1, "sqrt"),
        ("conj", 1, "conjugate"),
    ],
)
def test_a_misspelt_name_gets_a_suggestion(typed, count, meant):
    with pytest.raises(ValueError, match=f"did you mean {meant}\\?"):
        rp.parse(f"{typed}({', '.join('abcefghij'[:count])})")


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("x+" * 50_000 + "x", "TEXT_LENGTH"),
        ("(" * 5000 + "x" + ")" * 5000, "NESTING"),
        ("-" * 5000 + "x", "NESTING"),
        ("x" + "^x" * 5000, "NESTING"),
        ("9**9**9**9", "NUMBER_DIGITS"),
        ("9" * 30_000, "NUMBER_DIGITS"),
        ("1e-999999999", "NUMBER_DIGITS"),
        ("9^9999*" * 100 + "1", "NUMBER_DIGITS"),
        ("1/3^40000 + 1/7^20000", "NUMBER_DIGITS"),
        ("2^(x + 10^10)", "NUMBER_DIGITS"),
        ("factorial(10**10)", "NUMBER_DIGITS"),
        ("gamma(10**10 + 1/2)", "NUMBER_DIGITS"),
        ("binomial(10**10, 10**9)", "NUMBER_DIGITS"),
        ("exp(exp(exp(exp(10))))", "NUMBER_DIGITS"),
        ("exp(10**9*log(2))", "NUMBER_DIGITS"),
        ("sqrt(10**19000 + 7)", "ROOT_DIGITS"),
        ("12^(999999/1000000)", "ROOT_DIGITS"),
        ("1/999^(1/10^9)", "ROOT_DIGITS"),
        ("(x + 1)^10^9", "POWER"),
        ("(x^1000)^1000", "POWER"),
        ("legendre(10**6, x)", "DEGREE"),
        ("jacobi(20, a, b, x)", "DEGREE"),
        ("binomial(pi, 400)", "DEGREE"),
        ("rf(x, 10**6)", "DEGREE"),
        ("ThreeJ(10**9, 10**9, 10**9, 0, 0, 0)", "MOMENTUM"),
        ("SmallD(j + 10**9, 0, 0, beta)", "MOMENTUM"),
    ],
    ids=lambda x: x[:30],
)
def test_limits_are_named(text, limit):
    with pytest.raises(LimitError, match=f"RACAHPY_MAX_{limit} to raise"):
        rp.parse(text)


def test_a_limit_can_be_raised(monkeypatch):
    monkeypatch.setenv("RACAHPY_MAX_NUMBER_DIGITS", "40000")
    assert rp.parse("1" + "0" * 30_000) == 10**30_000
    monkeypatch.setenv("RACAHPY_MAX_NESTING", "10000")
    assert rp.parse("(" * 100 + "1" + ")" * 100) == 1
    with pytest.raises(ValueError, match="nested too deeply"):
        rp.parse("(" * 5000 + "1" + ")" * 5000)


def test_large_but_cheap_numbers_pass():
    assert rp.parse("(-1)^(10^100) + binomial(10^30, 10^30 - 1)") == 1 + 10**30


def _read_or_refuse(text):
    try:
        assert rp.parse(text).free_symbols is not None
    except ValueError as error:
        assert str(error).isprintable()


PIECES = [
    *"+-*/^()[]{},.'!<>=&|~√²½−θ′_ \n#\\ejI019",
    *["**", "10**9", "1.5", "1e9", "oo", "True", "pi", "f(", "A[", "S("],
    *["Triad(", "RacahSum(", "Sum(", "Piecewise(", "sqrt(", "exp("],
]


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
    | st.text(st.characters(max_codepoint=0x2200), max_size=8)
)
def test_any_characters_are_read_or_refused(text):
    _read_or_refuse(text)


ATOMS = "0 1 -1 2 1/2 0.3 40 10^9 -10^9 10^400 1e-400 x j I pi oo True (x<1) (x,0,j) (1,True) ()"
CALLS = [(name, n) for name, f in _SYMPY.items() for n in (1, 2, 3, 4) if n in f.counts]
CALLS += [("Triad", 3), ("SmallD", 4), ("Ylm", 4), ("RacahSum", 2), ("f", 1)]


def _calls(inner):
    return st.sampled_from(CALLS).flatmap(
        lambda call: st.tuples(*[inner] * call[1]).map(lambda xs: f"{call[0]}({','.join(xs)})")
    )


formulas = st.recursive(
    st.sampled_from(ATOMS.split()),
    lambda inner: (
        _calls(inner) | st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
    ),
    max_leaves=6,
)


@settings(max_examples=400)
@given(formulas)
def test_any_formula_is_read_or_refused(text):
    _read_or_refuse(text)
