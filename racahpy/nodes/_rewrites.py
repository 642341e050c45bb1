"""``node.rewrite(target)``: one node in terms of other nodes or of special functions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from sympy import (
    Dummy,
    Expr,
    Mul,
    assoc_legendre,
    conjugate,
    cos,
    gegenbauer,
    hyper,
    jacobi,
    legendre,
    pi,
    sin,
    sqrt,
)

from racahpy.nodes import _d_forms
from racahpy.nodes._angular import Angular, Harmonic, Phased, SmallD, WignerD, Ylm
from racahpy.nodes._base import Node, known_nodes
from racahpy.nodes._binder import RacahSum
from racahpy.nodes._coupling import ClebschGordan, NineJ, SixJ, ThreeJ
from racahpy.nodes._other_names import RacahC, RacahW
from racahpy.nodes._sympy_forms import node_class, to_sympy


def _projections(count: int) -> list[Dummy]:
    return [Dummy(f"m{n + 1}", rational=True) for n in range(count)]


def _three_j_as_clebsch_gordan(j1: Expr, j2: Expr, j3: Expr, m1: Expr, m2: Expr, m3: Expr) -> Expr:
    return (-1) ** (j1 - j2 - m3) * ClebschGordan(j1, m1, j2, m2, j3, -m3) / sqrt(2 * j3 + 1)


def _clebsch_gordan_as_three_j(j1: Expr, m1: Expr, j2: Expr, m2: Expr, j: Expr, m: Expr) -> Expr:
    return (-1) ** (j1 - j2 + m) * sqrt(2 * j + 1) * ThreeJ(j1, j2, j, m1, m2, -m)


def _six_j_as_three_j(*momenta: Expr) -> Expr:
    a, b, c, d, e, f = momenta
    ma, mb, mc, md, me, mf = indices = _projections(6)
    product = (
        ThreeJ(a, b, c, -ma, -mb, -mc)
        * ThreeJ(a, e, f, ma, -me, mf)
        * ThreeJ(d, b, f, md, mb, -mf)
        * ThreeJ(d, e, c, -md, me, mc)
    )
    return RacahSum((-1) ** (sum(momenta) - sum(indices)) * product, *indices)


def _six_j_as_nine_j(a: Expr, b: Expr, c: Expr, d: Expr, e: Expr, f: Expr) -> Expr:
    weight = (-1) ** (b + c + e + f) * sqrt(2 * c + 1) * sqrt(2 * f + 1)
    return weight * NineJ(a, b, c, e, d, c, f, f, 0)


def _six_j_as_racah_w(a: Expr, b: Expr, c: Expr, d: Expr, e: Expr, f: Expr) -> Expr:
    return (-1) ** (a + b + d + e) * RacahW(a, b, e, d, c, f)


def _nine_j_as_three_j(*momenta: Expr) -> Expr:
    indices = _projections(9)
    vertices = (
        ThreeJ(*(momenta[n] for n in triad), *(indices[n] for n in triad)) for triad in NineJ.triads
    )
    return RacahSum(Mul(*vertices), *indices)


def _nine_j_as_six_j(*momenta: Expr) -> Expr:
    a, b, c, d, e, f, g, h, i = momenta
    x = Dummy("x", rational=True, nonnegative=True)
    product = SixJ(a, b, c, f, i, x) * SixJ(d, e, f, b, x, h) * SixJ(g, h, i, x, a, d)
    return RacahSum((-1) ** (2 * x) * (2 * x + 1) * product, x)


def _ylm_as_wigner_d(l: Expr, m: Expr, theta: Expr, phi: Expr) -> Expr:
    if theta.is_real and phi.is_real:
        rotation = conjugate(WignerD(l, m, 0, phi, theta, 0))
    else:
        rotation = WignerD(l, m, 0, -phi, theta, 0)
    return sqrt(2 * l + 1) / (2 * sqrt(pi)) * rotation


def _wigner_d_as_ylm(j: Expr, m: Expr, k: Expr, alpha: Expr, beta: Expr, gamma: Expr) -> Any:
    weight = 2 * sqrt(pi) / sqrt(2 * j + 1)
    if k == 0:
        return (-1) ** m * weight * Ylm(j, -m, beta, alpha)
    return weight * Ylm(j, -k, beta, gamma) if m == 0 else None


_DIRECT: dict[tuple[type, type], Callable[..., Expr | None]] = {
    (ThreeJ, ClebschGordan): _three_j_as_clebsch_gordan,
    (ClebschGordan, ThreeJ): _clebsch_gordan_as_three_j,
    (SixJ, ThreeJ): _six_j_as_three_j,
    (SixJ, ClebschGordan): lambda *js: _six_j_as_three_j(*js).rewrite(ThreeJ, ClebschGordan),
    (SixJ, NineJ): _six_j_as_nine_j,
    (SixJ, RacahW): _six_j_as_racah_w,
    (NineJ, ThreeJ): _nine_j_as_three_j,
    (NineJ, ClebschGordan): lambda *js: _nine_j_as_three_j(*js).rewrite(ThreeJ, ClebschGordan),
    (NineJ, SixJ): _nine_j_as_six_j,
    (NineJ, RacahW): lambda *js: _nine_j_as_six_j(*js).rewrite(SixJ, RacahW),
    (SmallD, WignerD): lambda *args: WignerD(*args[:3], 0, args[3], 0),
    (Ylm, WignerD): _ylm_as_wigner_d,
    (Ylm, RacahC): lambda l, *rest: sqrt(2 * l + 1) / (2 * sqrt(pi)) * RacahC(l, *rest),
    (WignerD, Ylm): _wigner_d_as_ylm,
}


def _d_form(target: Any, half: bool) -> Callable[[SmallD], Expr | None] | None:
    if target is sin or target is cos:
        return partial(_d_forms.in_powers, function=target, half=half)
    forms: dict[Any, Callable[[SmallD], Expr | None]] = {
        jacobi: _d_forms.in_jacobi,
        hyper: _d_forms.in_hyper,
        gegenbauer: _d_forms.in_gegenbauer,
        assoc_legendre: _d_forms.in_assoc_legendre,
        legendre: _d_forms.in_assoc_legendre,
        Ylm: _d_forms.in_harmonics,
        SmallD: lambda d: d,
        "half_angles": _d_forms.in_wigner_sum,
    }
    return forms.get(target)


_FUNCTIONS = assoc_legendre, cos, gegenbauer, hyper, jacobi, legendre, sin


def _named(name: str) -> Any:
    """The target that a name stands for, as in SymPy's ``rewrite("cos")``."""
    return ({f.__name__: f for f in _FUNCTIONS} | known_nodes()).get(name, name)


def rewritten(node: Expr, target: Any, *, half: bool = False, **hints: Any) -> Expr | None:
    """The node in terms of the target, or None if that does not apply."""
    if not isinstance(node, Node):
        return node
    if target == "tractable":  # what SymPy's limit asks for
        return node._written_out() if isinstance(node, Angular) else None
    if isinstance(target, str):
        target = _named(target)
    if not isinstance(target, type | str) or type(node) is target:
        return None
    if ours := node_class(target):
        ours_form = node.rewrite(Node, ours)
        return to_sympy(ours_form, ours) if ours_form.has(ours) else None
    direct = _DIRECT.get((type(node), target))  # type: ignore[arg-type]
    if direct and (found := direct(*node.args)) is not None:
        return found
    form = _d_form(target, half)
    if form and isinstance(node, SmallD):
        return form(node)
    if form and isinstance(node, Phased) and not (isinstance(node, Harmonic) and target is Ylm):
        factor, d = node.factors()
        found = form(d)
        return None if found is None else factor * found
    if (unfolded := node.unfold()) is None:
        return None
    found = unfolded.rewrite(Node, target, half=half)
    is_node = isinstance(target, type) and issubclass(target, Node)
    return found if found != unfolded or (is_node and found.has(target)) else None
