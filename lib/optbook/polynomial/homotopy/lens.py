"""A closer look at the ends that rounding errors blur: one multiple root, or several near ones?

Near such roots large terms cancel, and the paths drown in what is left. So the homotopy is
multiplied out about the place in exact arithmetic, which does the cancelling once and without
error, and the last part of each path is followed again.
"""

from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from optbook.core.types import Vector
from optbook.polynomial.exact import Term, as_typed, looks_exact, shifted, value_at
from optbook.polynomial.homotopy.census import Census
from optbook.polynomial.homotopy.curves import evaluate, term_sizes
from optbook.polynomial.homotopy.endgame import (
    ARRIVED,
    DIVERGED,
    MAX_STEPS,
    STALLED,
    cauchy_endgame,
    follow,
)
from optbook.polynomial.homotopy.equations import (
    ComplexArray,
    Equations,
    IntArray,
    gather,
    last_places,
)
from optbook.polynomial.homotopy.krawczyk import make_enclosures, polish_and_prove
from optbook.polynomial.homotopy.paths import Bundle, Ends
from optbook.polynomial.homotopy.result import Outcome
from optbook.polynomial.homotopy.start import join
from optbook.polynomial.homotopy.tracking import make_scratch

# A polynomial's real and imaginary parts.
_Exact = tuple[list[Term], list[Term]]

_MOST_PRODUCTS, _HIGHEST_DEGREE = 20_000, 100
_TOLERANCE = 1e-3
# Relative to the point's size: paths that get this near need no endgame, as they end there;
_THERE = 1e-10
# and the rounding of a coefficient can split a double root by about this.
_ROUNDING_SPLIT = 1e-6


class Lens:
    """A system as it was given and as it was scaled, by powers of two, term for term."""

    def __init__(self, given: Equations, scaled: Equations) -> None:
        self._given, self.equations = given, scaled

    def look_closer(self, census: Census) -> bool:
        """Improve the ends that could hide a real root. Return whether the bundle has changed."""
        bundle = census.bundle
        if (bundle.proved | (bundle.endings == DIVERGED)).all():
            return False
        unclear = census.outcomes == Outcome.SINGULAR
        if not (census.outcomes == Outcome.CURVE).any():  # Beside a curve, many paths fail.
            unclear |= (census.outcomes == Outcome.FAILED) & ~bundle.proved
        changed = False
        for leader in np.unique(census.leaders[unclear]):
            paths, end = np.flatnonzero(census.leaders == leader), census.ends[leader]
            # At the origin nothing cancels.
            if end.real.any() and abs(end.imag).max() <= 0.3 * abs(end).max():
                is_cluster = len(paths) > 1 and census.outcomes[leader] == Outcome.SINGULAR
                changed |= self._examine(bundle, paths, end, is_cluster)
        if changed and bundle.is_real:
            bundle.count_unpaired()
        return changed

    def _examine(
        self, bundle: Bundle, paths: IntArray, end: ComplexArray, is_cluster: bool
    ) -> bool:
        """Look at the paths with one end. Return whether that gave new ends, or a doubt."""
        found = self._follow_again(bundle, paths, end.real)
        if found is None:
            bundle.blurred[paths] = is_cluster and not self._could_be_root(end)
            return bool(bundle.blurred[paths].any())
        is_wide = (abs(found.x - end) / np.maximum(1.0, abs(end))).max() > _ROUNDING_SPLIT
        if is_cluster and not (is_wide or found.simple.any()):
            return False
        if is_cluster and not self._looks_exact and self._could_be_root(end):
            # The coefficients' own rounding may be all that has split a multiple root.
            bundle.blurred[paths] = is_wide
            return bool(is_wide)
        bundle.replace_ends(paths, found)
        return True

    def _follow_again(self, bundle: Bundle, paths: IntArray, near: Vector) -> Ends | None:
        """Return None if a path fails again, or if the system is too large or not square."""
        products = np.prod(np.where(near, self.equations.exponents + 1.0, 1.0), axis=1).sum()
        too_large = products > _MOST_PRODUCTS or bundle.homotopy.degree > _HIGHEST_DEGREE
        if too_large or bundle.equations is not self.equations:
            return None
        mantissas, exponents = np.frexp(near)
        centre = np.ldexp(np.rint(mantissas * 2.0**40), exponents - 40)  # Simple roots stay simple.
        sizes = np.maximum(1.0, abs(centre))
        blur = max((abs(bundle.last[paths] - centre) / sizes).max(), _THERE)
        units = 2.0 ** np.rint(np.log2(blur * sizes))
        try:
            local = _recentred(self._polynomials, centre, units)
            start = _recentred(_exactly(bundle.start), centre, units)
        except OverflowError:
            return None
        if len(local.offsets) != len(start.offsets):  # An equation has underflowed.
            return None

        homotopy, n = join(local, start), len(centre)
        work, enclosures, errors = make_scratch(homotopy), make_enclosures(n), last_places(local)
        trail = np.empty((MAX_STEPS, n + 1), complex)
        ends, radii = (bundle.midway[paths, :-1] - centre) / units, np.zeros((len(paths), n))
        simple, stalled = np.zeros((2, len(paths)), bool)
        for k, (x, s) in enumerate(zip(ends, bundle.midway[paths, -1].real, strict=True)):
            ending, rows, _ = follow(homotopy._replace(first_s=s), x, _TOLERANCE, trail, work)
            stalled[k] = ending == STALLED
            if ending == STALLED and (abs(x) * units < _THERE * sizes).all():
                continue
            if ending == STALLED:
                ending, x[:] = cauchy_endgame(homotopy, trail[:rows], _TOLERANCE, work)
            if ending != ARRIVED:
                return None
            simple[k] = not stalled[k] and polish_and_prove(local, errors, x, radii[k], enclosures)
        return Ends(centre + ends * units, simple, radii * units, stalled)

    def _could_be_root(self, x: ComplexArray) -> bool:
        """Whether rounded coefficients explain the part of F(x) that no short step would remove."""
        if x.imag.any():
            return True
        sizes = term_sizes(self.equations, x[None])[0]
        slopes = evaluate(self.equations, x[None])[1][0] * np.maximum(1.0, abs(x))
        if not (np.isfinite(sizes).all() and np.isfinite(slopes).all()):
            return False
        point = x.real.tolist()
        values = [complex(*(value_at(part, point) for part in p)) for p in self._polynomials]
        directions, strengths, _ = np.linalg.svd(slopes)
        stubborn = directions[:, np.sum(strengths > 1e-4) :].conj().T @ (values / sizes)
        return bool(abs(stubborn).max(initial=0.0) < 1e-15)

    @cached_property
    def _polynomials(self) -> list[_Exact]:
        return _exactly(self.equations, self._given)

    @cached_property
    def _looks_exact(self) -> bool:
        return all(map(looks_exact, self._given.coefficients.view(float).tolist()))


def _exactly(equations: Equations, given: Equations | None = None) -> list[_Exact]:
    """Return exact polynomials. If they were scaled from ``given``, read those as typed."""
    parts = [Fraction(part) for part in equations.coefficients.view(float).tolist()]
    if given is not None:
        unscaled = given.coefficients.view(float).tolist()
        parts = [p and p / Fraction(u) * as_typed(u) for p, u in zip(parts, unscaled, strict=True)]
    monomials = list(map(tuple, equations.exponents.tolist()))

    def terms(first: int, end: int, part: int) -> list[Term]:
        return [(c, monomials[k]) for k in range(first, end) if (c := parts[2 * k + part])]

    return [(terms(a, b, 0), terms(a, b, 1)) for a, b in pairwise(equations.offsets.tolist())]


def _recentred(polynomials: list[_Exact], centre: Vector, units: Vector) -> Equations:
    """Return the system in v, where ``x = centre + units * v``, rounded only at the end."""
    coefficients, monomials, rows = [], [], []
    for row, parts in enumerate(polynomials):
        real, imaginary = (shifted(part, centre.tolist()) for part in parts)
        for monomial in real | imaginary:
            coefficients.append(complex(real.get(monomial, 0), imaginary.get(monomial, 0)))
            monomials.append(monomial)
            rows.append(row)
    exponents = np.array(monomials)
    scaled = np.array(coefficients) * np.prod(units**exponents, axis=1)
    if not np.isfinite(scaled).all():
        raise OverflowError
    kept = scaled != 0
    return gather(scaled[kept], exponents[kept], np.array(rows)[kept])
