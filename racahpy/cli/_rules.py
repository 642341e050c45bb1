"""``racahpy rules``."""

from __future__ import annotations

import argparse

import racahpy as rp
from racahpy.cli._input import add_expression_options, read_expressions

HELP = "print the selection rules of an integral or a matrix element"
EXAMPLES = """
racahpy rules "SphereIntegral(conjugate(Ylm(lf,mf,t,p))*cos(t)*Ylm(li,mi,t,p), t, p)"
racahpy rules "ThreeJ(Jf,1,Ji,-Mf,1,Mi)*ThreeJ(Jf,1,Ji,-Kf,0,Ki)" --latex
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expression", metavar="EXPR", help="the expression; - reads standard input")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--latex", action="store_true", help="print LaTeX, which needs amsmath")
    form.add_argument("--condition", action="store_true", help="print the whole logical condition")
    add_expression_options(parser)


def run(options: argparse.Namespace) -> int:
    rules = rp.selection_rules(*read_expressions(options, options.expression))
    print(rules.latex() if options.latex else rules.condition if options.condition else rules)
    return 0
