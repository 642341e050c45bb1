"""``racahpy verify``."""

from __future__ import annotations

import argparse

import racahpy as rp
from racahpy.cli._input import add_expression_options, read_expressions

HELP = "prove or refute an equation (exit code 0: proved, 1: refuted, 3: undecided)"
EXAMPLES = """
racahpy verify "ThreeJ(a,b,c,p,q,r)" "(-1)^(a+b+c)*ThreeJ(b,a,c,q,p,r)"
racahpy verify "conjugate(Ylm(l,m,theta,phi))" "(-1)^m*Ylm(l,-m,theta,phi)" --integer "l m"
"""
_EXIT_CODES = {True: 0, False: 1, None: 3}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lhs", metavar="LHS", help="the left side; - reads standard input")
    parser.add_argument("rhs", metavar="RHS", help="the right side")
    add_expression_options(parser)


def run(options: argparse.Namespace) -> int:
    verdict = rp.verify(*read_expressions(options, options.lhs, options.rhs))
    print(verdict)
    return _EXIT_CODES[verdict.holds]
