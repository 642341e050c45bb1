"""Derivations and verdicts."""

import shutil
import subprocess

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import racahpy as rp
from racahpy.cli import main
from tests import oracle
from tests.algebra.identities import IDENTITIES, NEAR_MISSES, expression
from tests.algebra.judge import ANGLES, agreements


@pytest.mark.parametrize("name", IDENTITIES)
def test_every_step_equals_the_input(name):
    expr = expression(IDENTITIES[name][0])
    derivation = rp.derive(expr)
    assert derivation.result == rp.simplify(expr) and len(derivation.steps) <= 6
    for step in derivation.steps[:-1]:
        assert step.rule and agreements(expr, step.expr, count=2)
    assert rp.verify(expr, derivation.result).holds is True


@pytest.mark.parametrize(("text", "reason"), NEAR_MISSES.items())
def test_remarks_say_why(text, reason):
    (remark,) = rp.derive(expression(text)).remarks
    assert reason in remark


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_derivations_compile(tmp_path):
    texts = [text for text, *_ in IDENTITIES.values()] + list(NEAR_MISSES)
    body = "\n\n".join(rp.derive(expression(text)).latex() for text in texts)
    page = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}"
    (tmp_path / "all.tex").write_text(page + "\n\\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1000:]


def test_a_spoiled_identity_is_never_proved():
    verdicts = []
    names = [name for name, (text, *_) in IDENTITIES.items() if "F(" not in text]

    @settings(max_examples=70)
    @given(st.sampled_from(names), st.randoms(use_true_random=True))
    def check(name, rng):
        lhs = expression(IDENTITIES[name][0])
        free = sorted(lhs.free_symbols, key=str)
        x = rng.choice([x for x in free if x.name not in ANGLES])
        spoiler = rng.choice([-1, (-1) ** x, (-1) ** (2 * x), 2 * x + 1, sp.sqrt(2 * x**2 + 1)])
        rhs = spoiler * rp.simplify(lhs)
        verdict = rp.verify(lhs, rhs)
        verdicts.append(verdict.holds)
        if verdict.holds is False:
            point = dict.fromkeys(free, 0) | verdict.counterexample
            assert abs(oracle.value(lhs, point) - oracle.value(rhs, point)) > 1e-9
            if verdict.correction is not None:
                agreements(lhs, verdict.correction * rhs, count=2)
        else:  # the factor is 1 wherever the sides are not zero
            agreements(lhs, rhs, count=4)

    check()
    assert verdicts.count(False) >= 45


a, b, c, j = rp.momenta("a b c j")
p, q, r = rp.projections("p q r")
NORM = rp.RacahSum(rp.ThreeJ(a, b, c, p, q, r) ** 2, p, q, r)


@pytest.mark.parametrize(
    ("lhs", "rhs", "correction"),
    [
        (rp.ThreeJ(a, b, c, p, q, r), rp.ThreeJ(a, b, c, -p, -q, -r), (-1) ** (a + b + c)),
        (NORM, rp.Triad(a, b, c) / (2 * c + 1), 2 * c + 1),
        (NORM, 1, rp.Triad(a, b, c)),
    ],
)
def test_corrections(lhs, rhs, correction):
    verdict = rp.verify(lhs, rhs)
    assert (verdict.holds, verdict.correction) == (False, correction)


def test_legendre_polynomials_are_harmonics():
    l, (theta, phi) = rp.momenta("l", integer=True), rp.angles("theta phi")
    polynomial = sp.sqrt((2 * l + 1) / (4 * sp.pi)) * sp.legendre(l, sp.cos(theta))
    assert rp.verify(rp.Ylm(l, 0, theta, phi), polynomial).holds is True
    assert rp.verify(rp.Ylm(l, 0, theta, phi), (-1) ** l * polynomial).holds is False


def test_what_is_true_but_not_proved_is_undecided():
    turned = rp.ThreeJ(
        a, (b + c - p) / 2, (b + c + p) / 2, c - b, (b - c - p) / 2 - r, (b - c + p) / 2 + r
    )
    verdict = rp.verify(rp.ThreeJ(a, b, c, p, -p - r, r), turned)
    assert verdict.holds is None and verdict.points >= 5 and not verdict


@pytest.mark.parametrize(
    ("rhs", "code"),
    [
        ("ThreeJ(c,a,b,r,p,-p-r)", 0),
        ("ThreeJ(b,a,c,-p-r,p,r)", 1),
        ("ThreeJ(a,(b+c-p)/2,(b+c+p)/2,c-b,(b-c-p)/2-r,(b-c+p)/2+r)", 3),
        ("ThreeJ(a,b)", 2),
    ],
)
def test_exit_codes(rhs, code):
    assert main(["verify", "ThreeJ(a,b,c,p,-p-r,r)", rhs]) == code
