"""``racahpy harmonic``."""

from __future__ import annotations

import argparse
import json
from typing import Any

HELP = "print the exact SO(5) > SO(3) spherical harmonic with the label (v, alpha, L)"
EXAMPLES = """
racahpy harmonic 6 2 6
racahpy harmonic 6 2 6 --format latex
racahpy harmonic 3 1 6 --powers
racahpy harmonic 12 1 12 --order falling --format json
"""
_JSON_VERSION = 1
_MEANING = "sqrt(8*pi**2)*Psi = sum over K of F_K(gamma)*Xi(L, K, M, t1, t2, t3)"


def add_order_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--order",
        choices=["rising", "falling"],
        default="rising",
        help="the order, in powers of cos(3 gamma), in which states of equal v and L are "
        "orthonormalised (default: rising, as in GammaHarmonic and the ACM tables)",
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("v", metavar="V", type=int, help="the seniority")
    parser.add_argument("alpha", metavar="ALPHA", type=int, help="the multiplicity index, from 1")
    parser.add_argument("L", type=int, help="the angular momentum")
    parser.add_argument(
        "--format",
        choices=["trig", "latex", "python", "json"],
        default="trig",
        help="plain formulas (the default), LaTeX for math mode, a SymPy script, or JSON",
    )
    parser.add_argument(
        "--powers", action="store_true", help="powers of sine and cosine instead of multiple angles"
    )
    add_order_option(parser)


def _python(harmonic: Any, form: str) -> str:
    from racahpy.so5._writing import plain_text

    lines = [
        f"# {harmonic!r}: {_MEANING}",
        "from sympy import Rational, Symbol, cos, sin, sqrt",
        "",
        'gamma = Symbol("gamma", real=True)',
        "F = {",
    ]
    for K in harmonic.K_values:
        series = harmonic._series(K, form)
        lines.append(f"    {K}: {plain_text(series, K, powers=form == 'powers', code=True)},")
    return "\n".join([*lines, "}"])


def _json(harmonic: Any, form: str) -> str:
    """Whole numbers go as strings, since most JSON readers would round them."""
    from racahpy.so5._writing import plain_text

    components = []
    for K in harmonic.K_values:
        series = harmonic._series(K, form)
        multiple = f"{'sin' if K & 2 else 'cos'}(k*gamma)"
        components.append(
            {
                "K": K,
                "expression": plain_text(series, K, powers=form == "powers"),
                "factor_signed_square": str(series.factor.signed_square),
                "function": f"sin(gamma)**{K // 2}*cos(gamma)**k" if form == "powers" else multiple,
                "coefficients": {k: str(c) for k, c in series.terms.items()},
            }
        )
    head = {"format": "racahpy harmonic", "version": _JSON_VERSION}
    label = dict(zip(("v", "alpha", "L"), harmonic.label), order=harmonic.order)
    return json.dumps({**head, **label, "meaning": _MEANING, "components": components}, indent=2)


def run(options: argparse.Namespace) -> int:
    from racahpy import so5

    harmonic = so5.harmonic(options.v, options.alpha, options.L, options.order)
    writers = {
        "trig": so5.Harmonic.text,
        "latex": so5.Harmonic.latex,
        "python": _python,
        "json": _json,
    }
    print(writers[options.format](harmonic, "powers" if options.powers else "multiple"))
    return 0
