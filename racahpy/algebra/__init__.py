"""The algebra: simplification, derivations, verdicts and selection rules."""

from racahpy.algebra._derive import Derivation, Step, derive
from racahpy.algebra._extension import Product, rule
from racahpy.algebra._simplify import simplify
from racahpy.algebra._verify import Verdict, verify

__all__ = ["Derivation", "Product", "Step", "Verdict", "derive", "rule", "simplify", "verify"]
