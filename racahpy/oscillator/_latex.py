"""A wave function as a displayed equation."""

from __future__ import annotations

import sympy
from flint import fmpq

from racahpy.oscillator._components import series
from racahpy.oscillator._labels import Label
from racahpy.so5 import _writing
from racahpy.so5._coupling import root
from racahpy.so5._series import Series


def wave_function(
    name: str, radial: sympy.Expr, label: Label, basis: str, M: int, form: str
) -> str:
    """The equations for psi, its radial factor F, its angular factor and the functions xi."""
    L = label[2]
    components = {}
    for K in range(2 * (L & 1), L + 1, 2):
        factor, terms = series(label, basis, "orthonormal", K, form)
        components[K] = Series(factor * root(fmpq(2 * L + 1, 1 if K else 2)), terms)
    angular = _writing.latex(r"\Phi", L, components, powers=form == "powers")
    if "&" not in angular:
        angular = angular.replace("=", "&=", 1)
    sign = "-" if L & 1 else "+"
    rotation = rf"D^{{{L}\,*}}_{{{M},K}}(\Omega) {sign} D^{{{L}\,*}}_{{{M},-K}}(\Omega)"
    lines = [
        rf"{name} &= \frac{{F(\beta)\,\Phi(\gamma, \Omega)}}{{\sqrt{{8\pi^2}}}}",
        f"F &= {sympy.latex(radial)}",
        angular.removeprefix("\\begin{aligned}\n").removesuffix("\n\\end{aligned}"),
        rf"\xi^{{({L})}}_{{K}} &= \frac{{{rotation}}}{{\sqrt{{1 + \delta_{{K0}}}}}}",
    ]
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"
