"""parse(str(x)), given the symbols and indices of x, is x."""

import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import racahpy as rp
from racahpy._layers import import_higher_layers
from racahpy.nodes._base import known_nodes

import_higher_layers()
NODES = {
    name: kind for name, kind in known_nodes().items() if kind.__module__.startswith("racahpy.")
}
j, J = rp.momenta(["j", "J'"])
l, L = rp.momenta("l lambda", integer=True)
m, mu = rp.projections("m μ")
theta, gamma = rp.angles("theta gamma")
S, x = sp.symbols("S x")
f, A = sp.Function("f"), sp.IndexedBase("A")


def again(expr):
    return rp.parse(str(expr), expr.atoms(sp.Symbol))


@pytest.mark.parametrize("name", NODES)
def test_every_node(name):
    kind = NODES[name]
    if issubclass(kind, rp.Binder):
        variables = sp.symbols(f"t:{kind.variable_count or 2}", real=True)
        node = kind(f(*variables), *variables)
    else:
        count = max(kind._nargs) - len(getattr(kind, "parameters", ()))
        node = kind(*sp.symbols(f"q:{count}", rational=True))
    assert again(node) == node
    assert str(rp.parse(str(node))) == str(node)


@pytest.mark.parametrize(
    "expr",
    [
        sp.Mul(2, j + 1, x),
        sp.Mul(-1, j + 1, x),
        sp.Mul(sp.S.Half, x, 1 / (j + 1)),
        sp.Float("1.5"),
        sp.Float("0.7") * x + sp.Float("1e-30"),
        sp.Dummy("x") + x,
        m * rp.RacahSum(rp.Projection(j, m), m),
        rp.RacahSum(rp.Projection(j, m) * x, m).subs(x, m),
        rp.RacahSum(rp.Triad(l, j, j), l) * sp.Symbol("l"),
        sp.Sum(A[m] * f(m), (m, -j, j), (j, 0, sp.oo)),
        sp.Integral(f(x), x) + sp.Integral(rp.SmallD(j, m, 0, theta), (theta, 0, sp.pi)),
        sp.Derivative(f(x, S), (x, 2), S),
        sp.Piecewise((0, sp.Eq(j, 0) | ((m < 0) & sp.Ne(l, 1))), (1 / j, True)),
        sp.hyper([-j, m], [1], x) * sp.hyper([], [], x),
        sp.Eq(rp.Triad(j, J, l), sp.Mod(l, 2)),
        rp.SmallD(j, m, mu, theta).expand(func=True),
        1 / sp.sqrt(rp.Triad(j, j, l)),
        NODES["Radial"](l, L, x, 2),
        rp.ThreeJ(300, 400, 500, 7, -9, 2),
    ],
    ids=lambda expr: str(expr)[:40],
)
def test_hard_cases(expr):
    assert again(expr) == expr


numbers = st.sampled_from([j, J, l, L, m, mu, -m, j + sp.S.Half, 2 * l + 1, sp.S.One, S])
leaves = st.one_of(
    numbers,
    st.sampled_from([sp.I, sp.pi, sp.sqrt(2), sp.Rational(-3, 4), f(x), A[m], sp.cos(theta)]),
    st.builds(rp.ThreeJ, *[numbers] * 6),
    st.builds(rp.Triad, *[numbers] * 3),
    st.builds(rp.Ylm, numbers, numbers, st.just(theta), st.just(gamma)),
    st.builds(sp.KroneckerDelta, numbers, numbers),
    numbers.map(lambda n: (-1) ** n),
)
expressions = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.lists(inner, min_size=2, max_size=3).map(lambda xs: sp.Add(*xs)),
        st.lists(inner, min_size=2, max_size=4).map(lambda xs: sp.Mul(*xs)),
        st.builds(sp.Pow, inner, st.sampled_from([2, -1, sp.S.Half, -sp.S.Half])),
        st.builds(rp.RacahSum, inner, st.sampled_from([j, l, m])),
        inner.map(sp.conjugate),
    ),
    max_leaves=8,
)


@settings(max_examples=150)
@given(expressions)
def test_random_expressions(expr):
    assume(not expr.has(sp.zoo, sp.nan))
    assert again(expr) == expr
