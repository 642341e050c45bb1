"""The algebra: simplification, derivations, verdicts and selection rules."""

from racahpy.algebra._derive import Derivation, Step, derive
from racahpy.algebra._diagram import diagram
from racahpy.algebra._extension import rule
from racahpy.algebra._product import Product
from racahpy.algebra._selection import SelectionRules, selection_rules
from racahpy.algebra._simplify import simplify
from racahpy.algebra._verify import Verdict, verify

__all__ = [
    "Derivation",
    "Product",
    "SelectionRules",
    "Step",
    "Verdict",
    "derive",
    "diagram",
    "rule",
    "selection_rules",
    "simplify",
    "verify",
]
