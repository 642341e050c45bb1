"""Spectra against exact limits, a grid calculation and the exact elements of the oscillator."""

import math
import warnings

import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg
import sympy
from sympy import Rational, cos

from racahpy import collective, oscillator, so5
from racahpy.collective import ConvergenceWarning, Model, solve, solve_rigid
from racahpy.oscillator import Alpha, State, T, beta, gamma

pytestmark = pytest.mark.filterwarnings("error::racahpy.collective.ConvergenceWarning")
X = cos(3 * gamma)
ROTOR = 15 * beta**4 - 20 * beta**2 - 2 * beta * X


@pytest.fixture(scope="module")
def rotor():
    return solve(ROTOR, 20, vmax=24, nmax=10, Lmax=4)


def seniorities(L, vmax):
    """By the rule of Wilets and Jean: L = k, ..., 2k - 2, 2k with k = v - 3 mu."""
    ks = ((v, v - 3 * mu) for v in range(vmax + 1) for mu in range(v // 3 + 1))
    return [v for v, k in ks if k <= L <= 2 * k and 2 * k - 1 != L]


@pytest.mark.parametrize(("mass", "stiffness"), [(1, 1), (50, 2), (1e-3, 4e5)])
def test_the_harmonic_vibrator(mass, stiffness):
    spectrum = solve(stiffness * beta**2 / 2, mass, vmax=9, nmax=4, Lmax=6)
    omega = math.sqrt(stiffness / mass)
    for L in (0, 2, 3, 4, 5, 6):
        shells = sorted(v + 2 * n for v in seniorities(L, 9) for n in range(5))[:3]
        assert spectrum.energies(L, 3) == pytest.approx(omega * (np.array(shells) + 2.5), 1e-10)
    unit = 1 / (2 * mass * omega)
    rates = {((2, 1), (0, 1)): 1, ((4, 1), (2, 1)): 2, ((0, 2), (2, 1)): 2, ((6, 1), (4, 1)): 3}
    rates[(2, 2), (0, 1)] = 0
    for (initial, final), phonons in rates.items():
        assert spectrum.be2(initial, final) / unit == pytest.approx(phonons, abs=1e-6)


def test_degenerate_levels_keep_their_seniority():
    spectrum = solve(beta**2 / 2, 1, vmax=9, nmax=4, Lmax=2)
    states = spectrum.basis(2)
    found = [states[spectrum.eigenvector((2, n)).argmax()] for n in range(1, 6)]
    assert found == [(1, 1, 0), (2, 1, 0), (1, 1, 1), (2, 1, 1), (4, 1, 0)]


def test_the_wilets_jean_limit():
    spectrum = solve_rigid(0, vmax=8, Lmax=9)
    for L in range(10):
        assert list(spectrum.energies(L)) == [v * (v + 3) for v in seniorities(L, 8)]
    for v in range(4):
        rate = spectrum.be2((2 * v + 2, 1), (2 * v, 1))
        assert rate == pytest.approx((v + 1) / (2 * v + 5))


@pytest.mark.parametrize("barrier", [-1, 0.3, 10, 5000])
@pytest.mark.parametrize("nmax", [0, 5])
def test_the_davidson_potential(barrier, nmax):
    spectrum = solve(beta**2 / 2 + barrier / beta**2, 1, vmax=6, nmax=nmax, Lmax=4)
    for L in (0, 2, 3, 4):
        roots = (math.sqrt((v + 1.5) ** 2 + 2 * barrier) for v in seniorities(L, 6))
        exact = sorted(2 * n + 1 + root for root in roots for n in range(nmax + 1))
        assert spectrum.energies(L)[:4] == pytest.approx(exact[:4], 1e-6)


def test_a_stiff_nucleus_approaches_the_rigid_rotor():
    misses = []
    for stiffness, vmax in [(100, 21), (1000, 36), (10000, 60)]:
        spectrum = solve_rigid(-stiffness * X, vmax, Lmax=6)
        unit = spectrum.excitation((2, 1))
        ratios = [
            spectrum.excitation((4, 1)) / unit / (10 / 3),
            spectrum.excitation((6, 1)) / unit / 7,
            spectrum.be2((4, 1), (2, 1)) / spectrum.be2((2, 1), (0, 1)) / (10 / 7),
            spectrum.quadrupole_moment((2, 1)) / (-2 / 7 * math.sqrt(16 * math.pi / 5)),
        ]
        misses.append(max(abs(x - 1) for x in ratios))
    assert misses == sorted(misses, reverse=True)
    assert misses[-1] < 0.01


def on_a_grid(potential, mass, radius, points):
    """The first two L = 0 levels by finite differences in beta and in x = cos(3 gamma)."""
    step, width = radius / (points + 1), 2 / points
    b, x = step * np.arange(1, points + 1), -1 + width * (np.arange(points) + 0.5)
    radial = scipy.sparse.diags([-1.0, 2, -1], [-1, 0, 1], (points, points)) / step**2
    flux = 9 * (1 - (x[1:] - width / 2) ** 2) / width**2
    angular = scipy.sparse.diags([-flux, np.r_[flux, 0] + np.r_[0, flux] + 2, -flux], [-1, 0, 1])
    kinetic = scipy.sparse.kron(radial, scipy.sparse.eye(points))
    kinetic += scipy.sparse.kron(scipy.sparse.diags(b**-2), angular)
    values = sympy.lambdify((beta, gamma), potential)(b[:, None], np.arccos(x) / 3).ravel()
    matrix = (kinetic / (2 * mass) + scipy.sparse.diags(values)).tocsc()
    start = np.ones(points**2)
    return np.sort(scipy.sparse.linalg.eigsh(matrix, 2, sigma=values.min(), v0=start)[0])


@pytest.mark.parametrize(
    ("potential", "mass", "radius"),
    [
        (ROTOR, 20, 1.6),
        (beta**4 + beta**3 * X, 1, 3.5),
        (beta**2 + beta**6 * X**2 / 4 + beta**4 + (2 + X) / beta**2, 2, 3),
        (beta**3 + beta * X**3, 3, 3.5),
    ],
)
def test_levels_agree_with_a_grid(potential, mass, radius):
    coarse, fine = (on_a_grid(potential, mass, radius, points) for points in (60, 120))
    spectrum = solve(potential, mass, vmax=30, nmax=14, Lmax=0)
    assert spectrum.energies(0, 2) == pytest.approx((4 * fine - coarse) / 3, abs=3e-4)


def test_the_chosen_basis_beats_the_plain_one():
    potential = 50 * (beta**2 - 1) ** 2 - 3 * X
    best = solve(potential, 100, vmax=27, nmax=25, Lmax=0).energy((0, 1))
    chosen = solve(potential, 100, vmax=27, nmax=2, Lmax=0, tolerance=math.inf)
    plain = solve(potential, 100, vmax=27, nmax=2, Lmax=0, power=0, tolerance=math.inf)
    assert 0 <= chosen.energy((0, 1)) - best < 1e-3 < 1 < plain.energy((0, 1)) - best
    assert chosen.power > 20 and plain.power == 0


def test_products_have_their_true_elements():
    potential = beta**2 / 2 + beta**6 * X**2 + beta * X**3
    model = Model(potential, 1, vmax=4, nmax=1, Lmax=2, scale=1, power=0, tolerance=math.inf)
    states = [State(v + 2 * n, v, v // 4, 2, 0, "harmonic") for v in (1, 2, 4) for n in (0, 1)]
    exact = oscillator.operator_matrix(potential - beta**2 / 2, states)
    exact += sympy.diag(*(state.energy for state in states))
    assert (model.hamiltonian(2) - exact).evalf().norm() < 1e-12
    levels = np.linalg.eigvalsh(np.array(exact, float))
    assert model.solve().energies(2) == pytest.approx(levels, 1e-12)
    assert solve_rigid(X**2, 0, 0, tolerance=math.inf).energies(0) == pytest.approx([1 / 3])


def test_the_exact_matrix_takes_symbols():
    B, a, power, c = sympy.symbols("B a p c", positive=True)
    model = Model(beta**4 - c * beta**3 * X, B, vmax=3, nmax=1, Lmax=2, scale=a, power=power)
    point = {B: 3, a: Rational(3, 2), power: Rational(7, 3), c: Rational(1, 2)}
    assert model.parameters == (B, a, c, power)
    levels = np.linalg.eigvalsh(np.array(model.hamiltonian(2).subs(point), float))
    with warnings.catch_warnings(action="ignore"):
        assert model.solve(point).energies(2) == pytest.approx(levels, 1e-11)
    coupling = c / sympy.sqrt(3)
    expected = sympy.Matrix([[0, coupling], [coupling, 18]])
    assert Model.rigid(c * X, 3, 0).hamiltonian(0) == expected


def test_shifts_are_the_moves_of_the_last_and_the_next_step():
    options = {"scale": 4, "power": 5, "tolerance": math.inf}
    small, middle, large = (solve(ROTOR, 20, 6 + 3 * k, 2 + 2 * k, 2, **options) for k in range(3))
    size = len(small.energies(2))
    assert middle.shifts(2)[:size] == pytest.approx(small.energies(2) - middle.energies(2)[:size])
    assert np.isinf(middle.shifts(2)[size:]).all()
    ahead = middle.energies(2) - large.energies(2)[: len(middle.energies(2))]
    assert middle.shifts(2, ahead=True) == pytest.approx(ahead)


def test_a_level_that_has_not_converged_warns_once(rotor):
    with pytest.warns(ConvergenceWarning, match=r"\(0, 1\).*raise vmax or nmax") as caught:
        solve(ROTOR, 20, vmax=2, nmax=1, Lmax=0).energies(0)
    assert [x.filename for x in caught] == [__file__]
    with pytest.warns(ConvergenceWarning, match=r"\(2, 90\)"):
        rotor.be2((2, 90), (0, 1))


def test_a_level_that_the_basis_lacks_warns():
    spectrum = solve(beta**2 / 2, 1, vmax=2, nmax=6, Lmax=0)
    assert spectrum.energies(0, 2) == pytest.approx([2.5, 4.5])
    with pytest.warns(ConvergenceWarning, match=r"\(0, 3\)"):
        spectrum.energy((0, 3))


def test_scalars_may_be_written_with_tensors():
    square = sum((-1) ** m * Alpha(m) * Alpha(-m) for m in range(-2, 3))
    written = solve(square**2 + beta**3 * T(3, 1, 0, 0), 2, vmax=12, nmax=8, Lmax=2)
    plain = solve(beta**4 - beta**3 * X, 2, vmax=12, nmax=8, Lmax=2)
    assert written.energies(2, 2) == pytest.approx(plain.energies(2, 2), 1e-9)


@pytest.mark.parametrize("level", [(0, 1), (2, 2), (3, 1)])
def test_densities_and_expectation_values_agree(rotor, level):
    nodes, weights = np.polynomial.legendre.leggauss(70)
    b, g = (nodes[:, None] + 1), (nodes + 1) * np.pi / 6
    weighted = rotor.density(level, b, g) * np.outer(weights, weights) * np.pi / 6
    assert weighted.sum() == pytest.approx(1, 1e-9)
    mean = (weighted * (b**3 * np.cos(3 * g) ** 2 + 1 / b)).sum()
    assert rotor.expectation(beta**3 * X**2 + 1 / beta, level) == pytest.approx(mean, 1e-9)


def test_the_virial_theorem_and_the_sum_rule(rotor):
    virial = ROTOR + beta * ROTOR.diff(beta) / 2
    assert rotor.expectation(virial, (4, 1)) == pytest.approx(rotor.energy((4, 1)), 1e-5)
    with warnings.catch_warnings(action="ignore"):
        rates = [rotor.be2((0, 1), (2, n + 1)) for n in range(len(rotor.energies(2)))]
    assert np.dot(rates, rotor.energies(2) - rotor.energy((0, 1))) == pytest.approx(5 / 40, 1e-5)


def test_tensor_operators(rotor):
    moment = math.sqrt(16 * math.pi / 5) * rotor.expectation(Alpha(0), (2, 1))
    assert moment == pytest.approx(rotor.quadrupole_moment((2, 1))) and moment < 0
    assert rotor.expectation(Alpha(1), (2, 1)) == 0 == rotor.quadrupole_moment((0, 1))
    vibrator = solve(beta**2 / 2, 1, vmax=5, nmax=3, Lmax=4, scale=1)
    operator, state = Alpha(2) * Alpha(-2) + Alpha(0) ** 4, State(2, 2, 0, 4, 3)
    exact = oscillator.matrix_element(state, operator, state)
    assert vibrator.expectation(operator, (4, 1), M=3) == pytest.approx(float(exact))


def test_the_rigid_density():
    spectrum = solve_rigid(0, vmax=3, Lmax=0)
    g = np.linspace(0, 1, 7)
    assert spectrum.density((0, 2), gamma=g) == pytest.approx(
        4.5 * np.cos(3 * g) ** 2 * np.sin(3 * g)
    )


def test_a_scan_builds_its_matrices_once(monkeypatch):
    c = sympy.Symbol("c")
    model = Model(beta**4 - c * beta**2 - beta**3 * X, 5, 14, 9, 2, tolerance=math.inf)
    first = model.solve({"c": 2}).be2((2, 1), (0, 1))
    for name in ("cos3gamma_matrix", "reduced_matrix"):
        monkeypatch.setattr(so5, name, None)
    rates = [x.be2((2, 1), (0, 1)) for x in model.scan(c, [0, 1, 2])]
    assert rates[0] < rates[1] < rates[2] == first


def test_a_fit_recovers_a_synthetic_spectrum():
    B, c, chi, unit = sympy.symbols("B c chi unit")
    model = Model(10 * beta**4 - c * beta**2 - chi * beta * X, B, vmax=18, nmax=8, Lmax=4)
    truth = {B: 12.0, c: 14.0, chi: 1.5}
    spectrum = model.solve(truth)
    levels = {x: spectrum.excitation(x) for x in [(2, 1), (4, 1), (0, 2), (2, 2), (3, 1)]}
    rates = {x: 300 * spectrum.be2(*x) for x in [((2, 1), (0, 1)), ((2, 2), (0, 1))]}
    fit = model.fit({B: 20, c: 8, chi: 3, unit: 100}, levels, rates, rate_unit=unit)
    assert fit.values == pytest.approx(truth | {unit: 300}, 1e-4)
    assert max(map(abs, fit.residuals["residual"])) < 1e-4
    assert fit.residuals["datum"][-1] == "B(E2; 2_2 to 0_1)"


def test_the_errors_of_a_fit():
    unit, spare = sympy.symbols("unit spare")
    model = Model.rigid(spare, vmax=3, Lmax=4)
    levels = {(2, 1): (4.2, 0.1), (4, 1): (9.9, 0.2)}
    fit = model.fit({unit: 2, spare: 0}, levels, energy_unit=unit)
    weight = 4**2 / 0.1**2 + 10**2 / 0.2**2
    best = (4 * 4.2 / 0.1**2 + 10 * 9.9 / 0.2**2) / weight
    assert fit.values[unit] == pytest.approx(best)
    assert fit.residuals["residual"] == pytest.approx([4 * best - 4.2, 10 * best - 9.9])
    assert fit.errors == pytest.approx({unit: weight**-0.5, spare: math.inf})
    held = model.fit(
        {unit: 2}, levels, fixed={spare: 0}, bounds={unit: (1.5, None)}, energy_unit=unit
    )
    assert held.values == pytest.approx({unit: 1.5})


@pytest.mark.parametrize(
    ("potential", "message"),
    [
        (beta**2 - beta**4, r"unbounded below: its term -beta\*\*4"),
        (beta**2 + beta**3 * X, r"unbounded below: its term beta\*\*3\*cos"),
        (beta**4 * (1 + 1.5 * X), r"unbounded below: its term 1.5\*beta\*\*4\*cos"),
        (beta**6 * X**2 - beta**2, r"unbounded below: its term -beta\*\*2"),
        (beta**6 * X**2 + beta**5 * X + beta**2, r"unbounded below: its term beta\*\*5"),
        (beta**2 - 2 / beta**2, r"unbounded below: the term -2/beta\*\*2"),
        (beta**2 + 9 * X / beta**2, r"unbounded below: the term 9\*cos"),
        (X + 1 / beta**2, "does not confine"),
        (0, "does not confine"),
        (beta**2 + Alpha(0), r"not a scalar: its term Alpha\(0\)"),
        (beta**2 + cos(gamma), r"term cos\(gamma\) is not supported"),
        (beta**2 + sympy.sin(3 * gamma), r"term sin\(3\*gamma\) is not supported"),
        (beta**2 + sympy.exp(-beta), r"term exp\(-beta\) is not supported"),
        (beta**2 + beta**-4, r"term beta\*\*\(-4\) is not supported"),
        (beta**2 + sympy.I * beta, r"term I\*beta must be real"),
        (sympy.Symbol("c") * beta**2, "needs a number for c"),
    ],
)
def test_a_bad_potential_is_refused_by_its_term(potential, message):
    with pytest.raises(ValueError, match=message):
        solve(potential, 1, vmax=6, nmax=3, Lmax=2)


@pytest.mark.parametrize("potential", [beta**6 * X**2 + beta**2, beta**4 * (1 + X) + beta**2])
def test_a_valley_that_rises_is_accepted(potential):
    assert solve(potential, 1, vmax=9, nmax=6, Lmax=0, tolerance=math.inf).energy((0, 1)) > 2.5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: solve_rigid(beta * X, 3, 2), r"gamma alone, but has the term beta\*cos"),
        (lambda s: solve(beta**2, -1, 3, 3, 2), "mass must be above 0"),
        (lambda s: solve(beta**2, 1, -3, 3, 2), "vmax must not be negative"),
        (lambda s: solve(beta**2, 1, 3, 3, 2, power=-2), "power must be above -1.5"),
        (lambda s: solve(beta**2, 1, 3, 10**6, 2), "RACAHPY_MAX_RADIAL_STATES"),
        (lambda s: solve(beta**2, 1, 300, 99, 60), "RACAHPY_MAX_SPECTRUM_STATES"),
        (lambda s: s.energies(6), "above Lmax = 4"),
        (lambda s: s.be2((2, 0), (0, 1)), "n runs from 1"),
        (lambda s: s.energy((1, 1)), "no state with this L"),
        (lambda s: s.energy(2), r"a level is \(L, n\)"),
        (lambda s: s.density((0, 1), 0.5), "both beta and gamma"),
        (lambda s: s.expectation(beta**-99, (0, 1)), "diverge"),
        (lambda s: collective.Model.rigid(X, 3, 2).solve({"c": 1}), "no parameter c"),
    ],
)
def test_bad_arguments(rotor, call, message):
    with pytest.raises(ValueError, match=message):
        call(rotor)
