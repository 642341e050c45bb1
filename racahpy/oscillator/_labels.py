"""Which labels (lam, mu, L) exist, and the names of the three bases."""

from __future__ import annotations

from typing import Any

from racahpy.so5._labels import LABELS, count, natural, triplets, whole

Label = tuple[int, int, int]

BASES = ("intrinsic", "harmonic", "lab")
_LONGEST_LISTED_SENIORITY = 8


def as_basis(basis: Any) -> str:
    if not isinstance(basis, str) or basis not in BASES:
        raise ValueError(f"basis must be 'intrinsic', 'harmonic' or 'lab', not {basis!r}")
    return basis


def exists(lam: int, mu: int, L: int) -> bool:
    return L >= 0 and mu in triplets(lam, L)


def place(label: Label) -> int:
    """How many allowed mu lie below that of the label."""
    lam, mu, L = label
    return mu - triplets(lam, L).start


def labels_of(lam: int) -> list[Label]:
    LABELS.check(lam * (lam + 3) // 6 + 1, "the number of labels")
    return [(lam, mu, L) for L in range(2 * lam + 1) for mu in triplets(lam, L)]


def _choices(lam: int, L: int) -> str:
    if lam <= _LONGEST_LISTED_SENIORITY:
        return f"seniority {lam} has {', '.join(map(str, labels_of(lam)))}"
    if L >= 0 and (size := count(lam, L)):
        mus = triplets(lam, L)
        if size > _LONGEST_LISTED_SENIORITY:
            return f"this lam and L have {lam, mus[0], L} to {lam, mus[-1], L}"
        return f"this lam and L have {', '.join(str((lam, mu, L)) for mu in mus)}"
    low = ", ".join(str(L) for L in range(7) if count(lam, L))
    return f"seniority {lam} has L = {low}, ..., {2 * lam - 3}, {2 * lam - 2}, {2 * lam}"


def three(label: Any) -> tuple[Any, Any, Any]:
    """The parts of a label, unchecked."""
    try:
        lam, mu, L = label
    except (TypeError, ValueError):
        raise ValueError(f"a label is three numbers (lam, mu, L), not {label!r}") from None
    return lam, mu, L


def as_label(label: Any) -> Label:
    """A label that exists, as three ints. The error for any other says which ones do."""
    lam, mu, L = three(label)
    lam, mu, L = natural(lam, "the seniority lam"), whole(mu, "mu"), whole(L, "L")
    if not exists(lam, mu, L):
        raise ValueError(f"there is no state (lam, mu, L) = {lam, mu, L}; {_choices(lam, L)}")
    return lam, mu, L


def as_multiplet(lam: Any, L: Any) -> tuple[int, int]:
    """A seniority and an angular momentum that occurs at it."""
    lam, L = natural(lam, "the seniority lam"), whole(L, "L")
    if L < 0 or not count(lam, L):
        raise ValueError(f"there is no state with lam = {lam} and L = {L}; {_choices(lam, L)}")
    return lam, L


def pairs(N: Any, lam: int) -> int:
    """The number n of phonon pairs, with N = lam + 2n."""
    N = whole(N, "N")
    if lam > N or (N - lam) & 1:
        choices = f"seniority {lam} has N = {lam}, {lam + 2}, {lam + 4}, ..."
        if N >= 0:
            lams = range(N, -1, -2)
            listed = ", ".join(map(str, lams[:4])) + f", ..., {N & 1}" * (N > 7)
            choices += f", and N = {N} has lam = {listed}"
        raise ValueError(f"there is no state with N = {N} and lam = {lam}; {choices}")
    return (N - lam) // 2


def as_projection(M: Any, L: int) -> int:
    if abs(M := whole(M, "M")) > L:
        choices = f"{-L} to {L}" if L else "0 only"
        raise ValueError(f"there is no state with L = {L} and M = {M}; this L has M = {choices}")
    return M


def mu_values(lam: Any, L: Any) -> list[int]:
    """The allowed mu at one seniority and angular momentum, rising; none if L does not occur.

    >>> from racahpy import oscillator
    >>> oscillator.mu_values(12, 12), oscillator.mu_values(9, 6), oscillator.mu_values(2, 3)
    ([0, 1, 2], [1, 2], [])
    """
    lam, L = natural(lam, "the seniority lam"), natural(L, "L")
    LABELS.check(count(lam, L), "the number of labels")
    return list(triplets(lam, L))


def labels(lam: Any) -> list[Label]:
    """The labels (lam, mu, L) of one seniority, by rising L and then mu.

    >>> from racahpy import oscillator
    >>> oscillator.labels(3)
    [(3, 1, 0), (3, 0, 3), (3, 0, 4), (3, 0, 6)]
    """
    return labels_of(natural(lam, "the seniority lam"))


def dimensions(lam: Any) -> tuple[int, int, int]:
    """The numbers of states of one seniority with even L, with odd L and in all, counting every M.

    >>> from racahpy import oscillator
    >>> oscillator.dimensions(10)
    (322, 184, 506)
    """
    lam = natural(lam, "the seniority lam")
    LABELS.check(2 * lam + 1, "the number of angular momenta")
    even, odd = (
        sum((2 * L + 1) * count(lam, L) for L in range(first, 2 * lam + 1, 2)) for first in (0, 1)
    )
    return even, odd, even + odd
