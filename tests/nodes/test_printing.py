"""Nodes in LaTeX and in a terminal."""

import shutil
import subprocess
import sys

import pytest
import sympy as sp

import racahpy as rp
from racahpy.nodes._base import known_nodes
from tests.nodes.common import (
    HALF,
    a,
    alpha,
    b,
    beta,
    c,
    d,
    e,
    f,
    gamma,
    j,
    k,
    l,
    m,
    m1,
    m2,
    m3,
    n,
    phi,
    theta,
    x,
)

PRIMED = rp.momenta("j1' j'_1 jprime1 j1prime j1p")
TOTAL = rp.RacahSum(rp.Projection(j, m) * (m + k), m)
GALLERY = [
    rp.ThreeJ(PRIMED[2], b + HALF, 1, m1, -HALF, m3),
    rp.ClebschGordan(a, m1, HALF, -HALF, c, m1 - HALF),
    rp.SixJ(a, b, c, d, e, f),
    rp.NineJ(a, b, c, d, e, f, j, x, 1),
    rp.SmallD(j, m, -k, beta / 2),
    rp.WignerD(j, m, k, alpha, beta, gamma),
    rp.Ylm(l, n, theta, phi),
    rp.Triad(a, b, c),
    rp.Projection(j, m),
    rp.RacahW(a, b, c, d, e, f),
    rp.Gaunt(a, b, c, m1, m2, m3),
    rp.RealGaunt(a, b, c, m1, m2, m3),
    rp.RacahC(l, n, theta, phi),
    rp.RealYlm(l, n, theta, phi),
    rp.RealWignerD(l, n, 0, alpha, beta, gamma),
    TOTAL.subs(k, m),
    rp.SixJ(a, b, c, d, e, f).rewrite(rp.ThreeJ),
    rp.SphereIntegral(rp.Ylm(l, n, theta, phi) + 1, theta, phi),
    rp.RotationIntegral(rp.WignerD(j, m, k, alpha, beta, gamma), alpha, beta, gamma),
]


def variants():
    return [y for node in GALLERY for y in (node, node**2, 1 / node, sp.conjugate(node) ** 3)]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_with_amsmath_alone(tmp_path):
    forms = [*variants(), GALLERY[4].rewrite(sp.jacobi), GALLERY[4].rewrite(sp.cos)]
    forms += [rp.RacahSum(s**2 * rp.Triad(s, s**2, a), s) for s in PRIMED]
    lines = [show(y) for y in forms for show in (sp.latex, rp.latex)]
    lines += [rp.latex(s**2) for s in PRIMED]
    for name in "Lscr", "xfrak", "eth", "beth", "mho", "hslash", "varkappa", "a&b", "a#b":
        lines.append(rp.latex(rp.Triad(sp.Symbol(name), a, b) * sp.Function(name)(a)))
    lines.append(rp.latex(rp.Triad(sp.Symbol("100%"), a, b)))
    body = "\n".join(rf"\[{line}\]" for line in lines)
    page = (
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "page.tex").write_text(page)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "page.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stdout[-800:]


def test_latex_layouts():
    assert sp.latex(GALLERY[2]) == r"\begin{Bmatrix} a & b & c \\ d & e & f \end{Bmatrix}"
    assert sp.latex(rp.SmallD(j, m, -k, beta) ** 2) == (
        r"\left(d^{j}_{m,- k}\left(\beta\right)\right)^{2}"
    )
    assert rp.latex(sp.conjugate(GALLERY[5])).startswith(r"D^{j\,*}_{m\,k}")
    assert sp.latex(TOTAL * TOTAL.subs(k, 1)).count(r"\left(\sum") == 2


@pytest.mark.parametrize("symbol", PRIMED, ids=str)
def test_primes_keep_the_subscript(symbol):
    assert "{j'_{1}}" in sp.latex(rp.Projection(symbol, m))
    assert sp.pretty(rp.Projection(symbol, m), use_unicode=True) == "[m ∈ j′₁]"


def test_terminal_layouts():
    node = rp.ThreeJ(a, b + HALF, 1, m, -HALF, k)
    assert sp.pretty(node, use_unicode=True).splitlines() == [
        "⎛a  b + 1/2  1⎞",
        "⎜             ⎟",
        "⎝m    -1/2   k⎠",
    ]
    assert sp.pretty(GALLERY[1], use_unicode=False) == "<a, m1; 1/2, -1/2 | c, m1 - 1/2>"
    assert all(sp.pretty(y, use_unicode=False).isascii() for y in variants())
    assert all(sp.pretty(y, use_unicode=True) for y in variants())


@pytest.mark.parametrize("expr", GALLERY, ids=lambda y: type(y).__name__)
def test_text_reads_back(expr):
    symbols = {s.name: sp.Symbol(s.name, **s.assumptions0) for s in expr.atoms(sp.Symbol)}
    for form in expr, -2 * sp.conjugate(expr) ** 2:
        assert sp.parse_expr(str(form), known_nodes() | symbols) == form


def test_import_loads_nothing_heavy():
    heavy = "numpy", "scipy", "matplotlib", "sympy.physics.quantum"
    code = f"import sys, racahpy.nodes; print([x for x in {heavy} if x in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
