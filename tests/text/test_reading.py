"""What parse makes of good text. Expected values are built in Python, without it."""

import re
from pathlib import Path

import pytest
import sympy as sp
from sympy.physics.quantum.cg import CG, Wigner3j, Wigner6j, Wigner9j

import racahpy as rp
from racahpy.algebra._text._functions import _SYMPY
from racahpy.algebra._text._parse import parse_together

a, b, c, j, j1, jp = rp.momenta("a b c j j1 jprime1")
m, k = rp.projections("m k")
theta, phi = rp.angles("theta phi")
x, y, z = sp.symbols("x y z")
f = sp.Function("f")
half = sp.S.Half


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x - y - z", x - y - z),
        ("x/y/z", x / (y * z)),
        ("x/y*z", x * z / y),
        ("x/(y/z)", x * z / y),
        ("x/-y", -x / y),
        ("-x**2", -(x**2)),
        ("-2**2", -4),
        ("x**-y*z", z * x**-y),
        ("x**y**z", x ** (y**z)),
        ("2^3^2", 512),
        ("x - -y", x + y),
        ("x - (y - z)", x - y + z),
        ("-3!", -6),
        ("2^3!", 64),
        ("5!!", 15),
        ("3/2", 3 * half),
        ("1.5", 3 * half),
        ("1e3 + 1_000 + .5", 2000 + half),
        ("0.7", sp.Float("0.7")),
        ("5e-3*x", sp.Float("0.005") * x),
        ("S(1)/2 + Rational(1, 3) + Fraction(1, 6)", 1),
        ("2x + 1", 2 * x + 1),
        ("(x + 1)(y + 1) f(z)", (x + 1) * (y + 1) * f(z)),
        ("x²y + z⁻¹", x**2 * y + 1 / z),
        ("x^{y + 1}*[z + 1]", x ** (y + 1) * (z + 1)),
        ("√2 × x − ½ ÷ y", sp.sqrt(2) * x - half / y),
        ("2π·I", 2 * sp.pi * sp.I),
        ("\ufeffx\u00a0+ # a remark\r\n y \\\n + z\n", x + y + z),
        ("f（x，y,）", f(x, y)),
        ("A[x, 1]", sp.IndexedBase("A")[x, 1]),
        (
            "Piecewise((1, x == 0 | y < 1), (0, True))",
            sp.Piecewise((1, sp.Eq(x, 0) | (y < 1)), (0, True)),
        ),
        ("gamma*gamma(x)", sp.Symbol("gamma") * sp.gamma(x)),
    ],
)
def test_text_means_what_it_would_on_paper(text, expected):
    assert rp.parse(text) == expected


def test_the_ways_of_typing_agree():
    clean = (-1) ** (j1 - m) * rp.ThreeJ(j1, jp, 3 * half, m, -m, 0) * rp.Ylm(j, k, theta, phi)
    for text in [
        "(-1)**(j1 - m)*ThreeJ(j1, jprime1, 3/2, m, -m, 0)*Ylm(j, k, theta, phi)",
        "(-1)^(j1-m) ThreeJ(j1, j1', 1.5,\n m, -m, 0)\n* Ylm (j, k, θ, φ)",
        "(−1)^(j₁−m)·ThreeJ(j₁, j′₁, 3/2, m, –m, 0)·Ylm(j, k, ϑ, ϕ)",
        "(-1)^(j1-m)*ThreeJ(j1, j1’, 3/2, m, -m, 0)*Ylm(j, k, theta, phi)",
    ]:
        assert rp.parse(text) == clean


@pytest.mark.parametrize(
    "name",
    [
        "gamma",
        "beta",
        "zeta",
        "S",
        "N",
        "E",
        "O",
        "Q",
        "C",
        "I",
        "lambda",
        "Lambda",
        "re",
        "in",
        "Psi",
        "T",
    ],
)
def test_names_that_sympy_or_python_has_taken_are_free(name):
    assert rp.parse(f"Triad({name}, a, b)") == rp.Triad(rp.momenta(name), a, b)


def test_primes_make_different_symbols():
    assert len(rp.parse("j + j' + j'' + j‴").free_symbols) == 4
    assert rp.parse("j'' - j″") == 0


@pytest.mark.parametrize(
    ("text", "symbol"),
    [
        ("ThreeJ(j, j, 1, j, -j, 0)", j),
        ("SixJ(j + 1/2, a, b, c, 1, 1)", j),
        ("ClebschGordan(a, m, b, k - m, c, k)", k),
        ("SixJ(a, a + k, b, c, 1, 1)", k),
        ("Triad(2 - k, a, b)", k),
        ("SmallD(k, 0, 0, theta) + SmallD(1, k, 0, theta)", k),
        ("KroneckerDelta(j, a)*Triad(a, b, c)", j),
        ("(-1)^(2*m)", m),
        ("legendre(j, cos(theta))", theta),
        ("WignerD(j, m, k, 2*phi + pi, theta, 0)", phi),
        ("x*Triad(f(x), a, b)", x),
    ],
)
def test_a_name_takes_its_kind_from_its_place(text, symbol):
    assert symbol in rp.parse(text).free_symbols


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("RacahSum(Triad(x, 1, 1), x)", 3),
        ("RacahSum(Triad(x + 1, 1, 1), x)", 3),
        ("RacahSum(Triad(x, 1, 1) + KroneckerDelta(x, -1), x)", 4),
        ("RacahSum(Triad(x, 1, 1), x)*RacahSum(Projection(1, x), x)", 9),
        ("RacahSum(Triad(x, 1, 1)*RacahSum(Projection(1, x), x), x)", 9),
        ("Sum(Triad(x, 1, 1) + Abs(x), (x, -2, 2))", 9),
        ("Sum(Sum(y, (y, 0, x)), (x, 0, 2)) + Sum(y, (y, 0, x), (x, 0, 2))", 8),
    ],
)
def test_an_inferred_kind_never_cuts_a_sum_short(text, value):
    assert rp.evaluate(rp.parse(text)) == value


def test_an_index_equals_the_one_made_in_python():
    text = "RacahSum((2*j + 1)*ThreeJ(a, b, j, m, -m, 0)^2, j, m)"
    assert rp.parse(text) == rp.RacahSum((2 * j + 1) * rp.ThreeJ(a, b, j, m, -m, 0) ** 2, j, m)


@pytest.mark.parametrize("integer", ["l μ", "l,mu", ["l", "mu"], sp.symbols("l mu")])
def test_whole_names(integer):
    l, mu = rp.momenta("l", integer=True), rp.projections("mu", integer=True)
    assert rp.parse("Projection(l, mu)*Triad(j, a, b)", integer=integer) == (
        rp.Projection(l, mu) * rp.Triad(j, a, b)
    )


def test_given_symbols_are_used_as_they_are():
    odd = sp.symbols([r"\mu^*", "j'", "α", "I"], positive=True)
    assert rp.parse(r"Triad(x, \mu^*, j′)*alpha*I", [x, odd]) == (
        rp.Triad(x, *odd[:2]) * odd[2] * odd[3]
    )
    assert rp.parse("E*w + g(2)", {"E": sp.E, "w": 3, "g": sp.sqrt}) == 3 * sp.E + sp.sqrt(2)
    assert rp.parse("SixK(x) + zeta(2)", [sp.Function("SixK"), sp.zeta]) == (
        sp.Function("SixK")(x) + sp.pi**2 / 6
    )


def test_contradictory_symbols_are_refused():
    with pytest.raises(ValueError, match="both called j"):
        rp.parse("j", [j, sp.Symbol("j")])
    with pytest.raises(ValueError, match="not whole"):
        rp.parse("j", [j], "j")
    with pytest.raises(TypeError, match="reads text"):
        rp.parse(b"j")


@pytest.mark.parametrize(("kind", "count"), [(CG, 6), (Wigner3j, 6), (Wigner6j, 6), (Wigner9j, 9)])
def test_sympys_symbols_keep_their_order_of_arguments(kind, count):
    theirs = kind(*sp.symbols(f"q:{count}"))
    assert rp.parse(str(theirs), theirs.free_symbols) == rp.from_sympy(theirs)


@pytest.mark.parametrize(
    "name",
    ["f", "R", "u", "psi", "xi", "chi", "rho", "Rnl", "radial", "weight", "amp", "Psi", "T", "F1"],
)
def test_other_functions_are_foreign_factors(name):
    assert rp.parse(f"{name}(x)") == sp.Function(name)(x)


def test_texts_read_together_share_their_symbols():
    assert parse_together(["Triad(a, b, c)", "2*a + 1"]) == [rp.Triad(a, b, c), 2 * a + 1]


def test_the_manual_lists_the_functions_that_are_read():
    page = (Path(__file__).parents[2] / "docs" / "text.md").read_text(encoding="utf-8")
    rows = page.partition("| SymPy's symbols")[2].partition("\n\n")[0]
    assert set(re.findall(r"`(\w+)`", rows)) == set(_SYMPY)
