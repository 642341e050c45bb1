"""The orthonormal states of the oscillator, with their wave functions and boson amplitudes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flint import fmpq
from sympy import Basic, Expr, Float, S
from sympy.core.symbol import Str

from racahpy._limits import Limit
from racahpy.nodes import _printing as show
from racahpy.nodes._base import as_expression
from racahpy.oscillator import _bosons, _components, _latex, _variables
from racahpy.oscillator._base import Multiplet, basis_mark
from racahpy.oscillator._bases import polynomial
from racahpy.oscillator._functions import Wave, pair_sign
from racahpy.oscillator._labels import (
    BASES,
    Label,
    as_basis,
    as_label,
    as_multiplet,
    as_projection,
    labels_of,
    pairs,
)
from racahpy.oscillator._radial import radial_function
from racahpy.oscillator._variables import EULER, as_kappa, is_symbolic, rounded
from racahpy.so5._harmonic import _is_numeric
from racahpy.so5._labels import LABELS, count, natural, triplets, whole

_STATES = Limit("STATES", 1_000_000)
_NAMES = "N", "the seniority lam", "mu", "L", "M"


def checked(N: Any, lam: Any, mu: Any, L: Any, M: Any) -> list[Expr]:
    """The five labels as expressions, unless those that are numbers rule the state out."""
    given = [
        x if is_symbolic(x) else S(whole(x, name)) for x, name in zip((N, lam, mu, L, M), _NAMES)
    ]
    N, lam, mu, L, M = given
    if not is_symbolic(lam, mu, L):
        as_label((lam, mu, L))
    elif not is_symbolic(lam, L):
        as_multiplet(lam, L)
    if Multiplet(lam, mu, L) == 0:
        raise ValueError(
            f"there is no state (lam, mu, L) = {lam, mu, L}; states have mu >= 0 and, with "
            "k = lam - 3*mu, L = k, k + 1, ..., 2*k - 2, 2*k"
        )
    if not is_symbolic(N, lam):
        pairs(N, int(lam))
    elif N.is_negative or ((n := (N - lam).expand() / 2).is_number and n not in S.Naturals0):
        raise ValueError(f"there is no state with N = {N} and lam = {lam}; N - lam is 0, 2, 4, ...")
    if not is_symbolic(L, M):
        as_projection(M, int(L))
    return given


def _amplitudes(
    N: int, label: Label, M: int, basis: str, stage: str, square: fmpq, digits: Any
) -> _bosons.Amplitudes:
    lam, _, L = label
    _bosons.check_bosons(N)
    monomials, scale = polynomial(label, basis, stage)
    found = _bosons.amplitudes((N - lam) // 2, lam, L, M, monomials, square * scale)
    return {numbers: rounded(value, digits) for numbers, value in found.items()}


class State(Basic):
    """``State(N, lam, mu, L, M, basis="intrinsic")`` is a normalised state of the oscillator.

    N counts phonons, lam is the seniority, and mu tells states of equal lam and L apart. The
    ``basis`` says how those are made orthogonal: ``"intrinsic"`` as by Yannouleas and Pacheco,
    ``"harmonic"`` as ``so5.Psi``, and ``"lab"`` as by Deveikis et al. Labels may be symbolic. If
    the numbers among them rule the state out, the error lists the states that exist.

    >>> from racahpy import oscillator
    >>> oscillator.State(4, 2, 0, 4, -1).n
    1
    >>> oscillator.State(2, 2, 0, 3, 0)
    Traceback (most recent call last):
    ValueError: there is no state (lam, mu, L) = (2, 0, 3); seniority 2 has (2, 0, 2), (2, 0, 4)
    """

    __slots__ = ()

    def __new__(cls, N: Any, lam: Any, mu: Any, L: Any, M: Any, basis: Any = BASES[0]) -> State:
        basis = as_basis(basis.name if isinstance(basis, Str) else basis)
        return Basic.__new__(cls, *checked(N, lam, mu, L, M), Str(basis))

    N = property(lambda self: self.args[0], doc="The number of phonons.")
    lam = property(lambda self: self.args[1], doc="The seniority.")
    mu = property(lambda self: self.args[2], doc="The label that counts triplets of phonons.")
    L = property(lambda self: self.args[3], doc="The angular momentum.")
    M = property(lambda self: self.args[4], doc="Its projection in the laboratory.")
    basis = property(lambda self: self.args[5].name, doc="The name of the basis.")
    label = property(lambda self: self.args[1:4], doc="(lam, mu, L).")
    n = property(lambda self: (self.N - self.lam) / 2, doc="The number of pairs, and of nodes.")
    energy = property(lambda self: self.N + S(5) / 2, doc="N + 5/2, in units of the phonon's.")

    def _numbers(self, what: str) -> tuple[int, Label, int]:
        if self.free_symbols:
            raise ValueError(f"{what} needs a state whose labels are numbers, not {self}")
        N, lam, mu, L, M = map(int, self.args[:5])
        return N, (lam, mu, L), M

    def amplitudes(self, *, digits: Any = None) -> _bosons.Amplitudes:
        """The amplitudes that are not zero, by the occupation numbers (n_-2, n_-1, n_0, n_1, n_2).

        >>> from racahpy import oscillator
        >>> oscillator.State(2, 2, 0, 2, 2, basis="lab").amplitudes()
        {(0, 0, 0, 2, 0): sqrt(21)/7, (0, 0, 1, 0, 1): -2*sqrt(7)/7}
        """
        N, label, M = self._numbers("amplitudes")
        sign = (-1) ** int(self.n) * pair_sign(int(self.n), self.basis)
        square = sign / _bosons.boson_measure(label[0], label[2])
        return _amplitudes(N, label, M, self.basis, "orthonormal", square, digits)

    def as_node(
        self,
        beta: Any = _variables.beta,
        gamma: Any = _variables.gamma,
        t1: Any = EULER[0],
        t2: Any = EULER[1],
        t3: Any = EULER[2],
        kappa: Any = 1,
    ) -> Expr:
        """The wave function as a ``Wave``, which ``simplify`` can integrate.

        >>> from racahpy import oscillator
        >>> oscillator.State(2, 0, 0, 0, 0).as_node()
        Wave(2, 0, 0, 0, 0, beta, gamma, theta1, theta2, theta3)
        """
        return Wave(*self.args[:5], beta, gamma, t1, t2, t3, kappa, self.basis)

    def wavefunction(
        self,
        beta: Any = _variables.beta,
        gamma: Any = _variables.gamma,
        t1: Any = EULER[0],
        t2: Any = EULER[1],
        t3: Any = EULER[2],
        kappa: Any = 1,
    ) -> Any:
        """The wave function, normalised with beta**4 sin(3 gamma) on 0..pi/3 and all rotations.

        It is written out in terms of ``WignerD``, whose angles are t1, t2 and t3. Floats and arrays
        give complex floats, and symbolic labels give a ``Wave``.

        >>> from racahpy import oscillator
        >>> oscillator.State(0, 0, 0, 0, 0).wavefunction()
        sqrt(2)*exp(-beta**2/2)/(2*pi**(5/4))
        """
        point = beta, gamma, t1, t2, t3
        if self.free_symbols:
            return self.as_node(*point, kappa)
        if _is_numeric(*point) and not is_symbolic(kappa):
            return self.as_function(kappa)(*point)
        point = tuple(as_expression(x, "a coordinate") for x in point)
        if not is_symbolic(*point) and any(x.has(Float) for x in point):
            return self.as_node(*point, kappa)
        N, label, M = self._numbers("a wave function")
        return Wave.formula(N, *label, M, *point, as_kappa(kappa), BASES.index(self.basis))

    def as_function(self, kappa: Any = 1) -> Callable[..., Any]:
        """The wave function as a NumPy function of beta, gamma and the three Euler angles.

        Arguments broadcast, and the Euler angles are 0 unless given. The floats stay accurate at
        large N, where those of the written-out formula would cancel.

        >>> from racahpy import oscillator
        >>> psi = oscillator.State(8, 6, 1, 6, 0).as_function()
        >>> psi([2.0, 3.0], 0.3).real.round(5)
        array([-0.01919,  0.00199])
        """
        N, label, M = self._numbers("a NumPy function")
        if is_symbolic(kappa := as_kappa(kappa)):
            raise ValueError(f"a NumPy function needs a number for kappa, not {kappa}")
        code = BASES.index(self.basis)

        def psi(beta: Any, gamma: Any, t1: Any = 0.0, t2: Any = 0.0, t3: Any = 0.0) -> Any:
            return Wave.floats(N, *label, M, beta, gamma, t1, t2, t3, float(kappa), code)

        return psi

    def components(self, gamma: Any = _variables.gamma, form: str = "powers") -> dict[int, Any]:
        """The normalised gamma functions, by even K >= 0. That of -K has the sign (-1)**L.

        ``gamma`` and ``form`` are as for ``phi``.

        >>> from racahpy import oscillator
        >>> oscillator.State(1, 1, 0, 2, 0).components()
        {0: sqrt(6)*cos(gamma)/2, 2: sqrt(3)*sin(gamma)/2}
        """
        _, label, _ = self._numbers("components")
        Ks = range(2 * (label[2] & 1), label[2] + 1, 2)
        return {K: _components.at(label, self.basis, "orthonormal", K, gamma, form) for K in Ks}

    def latex(self, kappa: Any = 1, form: str = "powers") -> str:
        r"""The wave function as an equation for math mode, a K a line. It needs amsmath alone.

        >>> from racahpy import oscillator
        >>> print(oscillator.State(3, 3, 1, 0, 0).latex(form="multiple"))
        \begin{aligned}
        \psi_{3,3,1,0,0} &= \frac{F(\beta)\,\Phi(\gamma, \Omega)}{\sqrt{8\pi^2}} \\
        F &= \frac{8 \sqrt{105} \beta^{3} e^{- \frac{\beta^{2}}{2}}}{315 \sqrt[4]{\pi}} \\
        \Phi &= - \frac{3}{2} \cos 3\gamma\, \xi^{(0)}_{0} \\
        ...
        """
        _, label, M = self._numbers("a formula")
        n = int(self.n)
        radial = radial_function(label[0], n, _variables.beta, as_kappa(kappa))
        name = rf"\psi{basis_mark(self.basis)}_{{{','.join(map(str, self.args[:5]))}}}"
        radial *= pair_sign(n, self.basis)
        return _latex.wave_function(name, radial, label, self.basis, M, _components.as_form(form))

    def _sympystr(self, printer: Any) -> str:
        basis = f", basis={self.basis!r}" * (self.basis != BASES[0])
        return f"State({printer.stringify(self.args[:5], ', ')}{basis})"

    def _latex(self, printer: Any) -> str:
        labels = ",".join(show.tex(printer, x) for x in self.args[:5])
        return rf"\left|{labels}\right\rangle{basis_mark(self.basis)}"

    def _pretty(self, printer: Any) -> Any:
        close = "\N{MATHEMATICAL RIGHT ANGLE BRACKET}" if printer._use_unicode else ">"
        basis = self.basis * (self.basis != BASES[0])
        return show.beside("|", show.picture_list(printer, self.args[:5]), close + basis)


def states(N: Any, L: Any = None, M: Any = None, basis: str = "intrinsic") -> list[State]:
    """The states with N phonons, by rising lam, L, mu and M. L and M narrow the list if given.

    >>> from racahpy import oscillator
    >>> oscillator.states(4, L=2, M=0)
    [State(4, 2, 0, 2, 0), State(4, 4, 1, 2, 0)]
    >>> len(oscillator.states(4))
    70
    """
    N, basis = natural(N, "N"), as_basis(basis)
    L, M = None if L is None else natural(L, "L"), None if M is None else whole(M, "M")
    LABELS.check(N, "N")
    seniorities = range(N & 1, N + 1, 2)
    labels = N**3 // 36 if L is None else sum(count(lam, L) for lam in seniorities)
    _STATES.check(
        labels * (1 if M is not None else 3 * N // 2 if L is None else 2 * L + 1),
        "the number of states",
    )
    found = []
    for lam in seniorities:
        for _, mu, J in labels_of(lam) if L is None else ((lam, mu, L) for mu in triplets(lam, L)):
            projections = range(-J, J + 1) if M is None else [M] * (abs(M) <= J)
            found += [State(N, lam, mu, J, m, basis) for m in projections]
    return found


def projected_amplitudes(
    N: Any, lam: Any, mu: Any, L: Any, M: Any, *, digits: Any = None
) -> _bosons.Amplitudes:
    """The amplitudes of a laboratory state before Gram-Schmidt, keyed as ``State.amplitudes``.

    The state is projected from eta_-1**(lam - mu) eta_2**mu, lowered in M and raised in N, by eqs.
    (43), (45) and (48) of Deveikis et al., Lect. Notes Comput. Sci. 12291 (2020) 206. It is not
    normalised; ``overlap_matrix(lam, L, "lab")`` has the overlaps of such states.

    >>> from racahpy import oscillator
    >>> oscillator.projected_amplitudes(2, 2, 0, 2, 2)
    {(0, 0, 0, 2, 0): 3*sqrt(2)/7, (0, 0, 1, 0, 1): -2*sqrt(6)/7}
    """
    N, label, M = State(N, lam, mu, L, M)._numbers("amplitudes")
    return _amplitudes(N, label, M, "lab", "published", fmpq(1), digits)
