"""SymPy nodes for coupling coefficients and rotation functions, and sums and integrals of them."""

from racahpy.nodes._angular import SmallD, WignerD, Ylm
from racahpy.nodes._base import Node
from racahpy.nodes._binder import Binder, RacahSum, RotationIntegral, SphereIntegral
from racahpy.nodes._coupling import ClebschGordan, NineJ, SixJ, ThreeJ
from racahpy.nodes._drop_guards import drop_guards
from racahpy.nodes._evaluate import evaluate
from racahpy.nodes._guards import Projection, Triad
from racahpy.nodes._lambdify import lambdify
from racahpy.nodes._latex import latex
from racahpy.nodes._names import angles, momenta, projections
from racahpy.nodes._other_names import Gaunt, RacahC, RacahW
from racahpy.nodes._plot import plot_harmonic
from racahpy.nodes._ranges import allowed_range, allowed_values, random_values
from racahpy.nodes._real import RealGaunt, RealWignerD, RealYlm, real_rotation_matrix
from racahpy.nodes._sympy_forms import from_sympy, to_sympy

__all__ = [
    "Binder",
    "ClebschGordan",
    "Gaunt",
    "NineJ",
    "Node",
    "Projection",
    "RacahC",
    "RacahSum",
    "RacahW",
    "RealGaunt",
    "RealWignerD",
    "RealYlm",
    "RotationIntegral",
    "SixJ",
    "SmallD",
    "SphereIntegral",
    "ThreeJ",
    "Triad",
    "WignerD",
    "Ylm",
    "allowed_range",
    "allowed_values",
    "angles",
    "drop_guards",
    "evaluate",
    "from_sympy",
    "lambdify",
    "latex",
    "momenta",
    "plot_harmonic",
    "projections",
    "random_values",
    "real_rotation_matrix",
    "to_sympy",
]
