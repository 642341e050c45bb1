"""``racahpy simplify``."""

from __future__ import annotations

import argparse
from dataclasses import replace

import racahpy as rp
from racahpy.cli._input import add_expression_options, read_expressions

HELP = "reduce sums and integrals of Wigner symbols, D functions and harmonics"
EXAMPLES = """
racahpy simplify "RacahSum((2*x+1)*SixJ(a,b,x,c,d,p)*SixJ(a,b,x,c,d,r), x)"
racahpy simplify "RacahSum(ThreeJ(a,b,c,ma,mb,mc)^2, ma, mb, mc)" --steps
racahpy simplify "ThreeJ(j1, j2, 0, m1, m2, 0)" --textbook --latex
racahpy simplify "ThreeJ(l, l, 2*L + 1, 0, 0, 0)" --integer "l L"
echo "SixJ(1, 2, 3, 3/2, 5/2, 3/2)" | racahpy simplify -
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expression", metavar="EXPR", help="the expression; - reads standard input")
    parser.add_argument("--latex", action="store_true", help="print LaTeX, which needs amsmath")
    parser.add_argument("--steps", action="store_true", help="show each rule and what it gives")
    parser.add_argument(
        "--textbook",
        action="store_true",
        help="drop the Triad and Projection guards; the result then holds at allowed values only",
    )
    parser.add_argument(
        "--effort",
        metavar="N",
        type=int,
        default=1,
        help="search longer for the fewest sums in a large network (default: 1)",
    )
    add_expression_options(parser)


def run(options: argparse.Namespace) -> int:
    if options.effort < 0:
        raise ValueError(f"--effort must not be negative, but it is {options.effort}")
    (expr,) = read_expressions(options, options.expression)
    if options.steps:
        derivation = rp.derive(expr, effort=options.effort)
        if options.textbook:
            steps = tuple(x._replace(expr=rp.drop_guards(x.expr)) for x in derivation.steps)
            derivation = replace(derivation, steps=steps, result=rp.drop_guards(derivation.result))
        print(derivation.latex() if options.latex else derivation)
        return 0
    result = rp.simplify(expr, effort=options.effort)
    if options.textbook:
        result = rp.drop_guards(result)
    print(rp.latex(result) if options.latex else result)
    return 0
