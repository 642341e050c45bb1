"""The algebra: simplification, derivations, verdicts and selection rules."""

from racahpy.algebra._derive import Derivation, Step, derive
from racahpy.algebra._diagram import diagram
from racahpy.algebra._extension import Product, rule
from racahpy.algebra._selection import SelectionRules, selection_rules
from racahpy.algebra._simplify import simplify
from racahpy.algebra._verify import Verdict, verify

__all__ = ["Derivation", "Product", "SelectionRules", "Step", "selection_rules", "Verdict", "derive", "diagram", "rule", "simplify", "verify"]
