"""``racahpy simplify``."""

from __future__ import annotations

import argparse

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
    add_expression_options(parser)


def run(options: argparse.Namespace) -> int:
    (expr,) = read_expressions(options, options.expression)
    print(expr)
    return 0
