"""The oscillator: the test runs of PHIMANIP and O5SU11, and overlaps at high seniority."""

import sys

import sympy

from racahpy import oscillator as osc
from racahpy.oscillator import State, T, beta, gamma
from tests.benchmarks.measure import peak_megabytes, report, timed

COSINE = sympy.cos(3 * gamma)


def cold(work):
    """The result and the time of work() with every cache empty."""
    for name, module in list(sys.modules.items()):
        if name.startswith("racahpy"):
            for value in list(vars(module).values()):
                if hasattr(value, "cache_clear"):
                    value.cache_clear()
    sympy.core.cache.clear_cache()
    return timed(work)


def orthonormalise(lam, basis, N=None):
    matrices = [osc.overlap_matrix(lam, lam, basis, N, normalised=x) for x in (False, True)]
    return [osc.orthonormaliser(x) for x in matrices]


TEST_RUNS = {
    "PHIMANIP example 1": lambda: [
        osc.gamma_overlap((9, 1, 6), (9, 2, 6), orthogonalised=x) for x in (False, True)
    ],
    "PHIMANIP example 2": lambda: [
        osc.matrix_element(State(13, 9, 1, 6, 6), beta**7 * x, State(10, 8, 1, 6, 6))
        for x in (T(3, 1, 0, 0), COSINE)
    ],
    "PHIMANIP example 3": lambda: [
        osc.beta_integral(9, 2, 8, 1, 7),
        osc.angular_element((9, 1, 6, 6), T(3, 1, 0, 0), (8, 1, 6, 6)),
        osc.reduced_wigner((9, 1, 6), (3, 1, 0), (8, 1, 6)),
        osc.gamma_element((9, 1, 6), COSINE, (8, 1, 6)),
    ],
    "PHIMANIP example 4": lambda: [
        osc.gamma_element((31, 7, 10), COSINE, (32, mu, 10), digits=16) for mu in (8, 9)
    ],
    "O5SU11, laboratory, lam = L = N = 12": lambda: orthonormalise(12, "lab", 12),
    "O5SU11, laboratory, lam = L = 12, N = 14": lambda: orthonormalise(12, "lab", 14),
    "O5SU11, intrinsic, lam = L = 6": lambda: orthonormalise(6, "intrinsic"),
    "O5SU11, intrinsic, lam = L = 12": lambda: orthonormalise(12, "intrinsic"),
}


def overlap_by_sympy(first, second):
    L = first[2]
    total = sum(osc.phi(*first, K) * osc.phi(*second, K) for K in range(-L, L + 1, 2))
    integrand = sympy.expand(sympy.expand_trig(total * sympy.sin(3 * gamma)))
    return sympy.integrate(integrand, (gamma, 0, sympy.pi))


def main():
    for name, run in TEST_RUNS.items():
        report(name, cold(run)[1], "s", at_most=1)
    for basis in ("intrinsic", "lab"):
        seconds = cold(lambda basis=basis: orthonormalise(60, basis))[1]
        report(f"overlaps and orthonormalisers, {basis}, lam = L = 60", seconds, "s", at_most=30)
    report("peak memory so far", peak_megabytes(), "MB", at_most=1000)
    for basis in ("intrinsic", "lab"):
        seconds = cold(lambda basis=basis: orthonormalise(120, basis))[1]
        report(f"overlaps and orthonormalisers, {basis}, lam = L = 120", seconds, "s")
    amplitudes, seconds = cold(State(60, 60, 5, 60, 0, "lab").amplitudes)
    report(f"the {len(amplitudes)} amplitudes of a state with lam = L = 60, M = 0", seconds, "s")
    bra, ket = State(61, 61, 5, 60, 0), State(60, 60, 5, 60, 0)
    seconds = cold(lambda: osc.matrix_element(bra, osc.Alpha(0), ket))[1]
    report("an element of Alpha at lam = L = 60", seconds, "s")
    labels = (9, 1, 6), (9, 2, 6)
    ours, fast = cold(lambda: osc.gamma_overlap(*labels))
    theirs, slow = cold(lambda: overlap_by_sympy(*labels))
    assert ours == theirs
    report("the overlap of example 1, beside SymPy's integral", slow / fast, "times")


if __name__ == "__main__":
    main()
