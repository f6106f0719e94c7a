"""Sorting the ends of the paths into real roots, other roots, curves and failures."""

import numpy as np

from optbook.polynomial.homotopy.curves import (
    ROUNDING,
    lies_on_curve,
    project,
    real_points_near,
    residuals,
)
from optbook.polynomial.homotopy.endgame import ARRIVED, DIVERGED
from optbook.polynomial.homotopy.equations import ComplexArray, Equations, IntArray
from optbook.polynomial.homotopy.grouping import group
from optbook.polynomial.homotopy.krawczyk import krawczyk, make_enclosures
from optbook.polynomial.homotopy.paths import Bundle
from optbook.polynomial.homotopy.recentring import prove_recentred
from optbook.polynomial.homotopy.result import Outcome

# Ends without a proof are the same if they agree to this relative error, or this absolute one.
_RELATIVE, _ABSOLUTE = 1e-6, 1e-9
_MOST_CURVE_SAMPLES = 20


class Census:
    """What the paths of a bundle say about a system, which may not be the bundle's square one."""

    def __init__(self, equations: Equations, bundle: Bundle, rng: np.random.Generator) -> None:
        self.equations, self.bundle = equations, bundle
        count, n = bundle.ends.shape
        self.surplus = len(equations.offsets) - 1 - n
        self.ends, self.radii = bundle.ends.copy(), bundle.radii.copy()
        self.outcomes = np.empty(count, object)
        self.outcomes.fill(Outcome.FAILED)
        #: For each path, the first path with the same end.
        self.leaders = np.arange(count)
        #: Whether a path is the first to end at a real root, and whether that is proved.
        self.real, self.certified = np.zeros(count, bool), np.zeros(count, bool)
        self.curve_points = np.zeros((0, n))
        #: The number of ends that are neither proved regular nor clearly one multiple root.
        self.unresolved = 0

        self.outcomes[bundle.endings == DIVERGED] = Outcome.INFINITE
        finite = np.flatnonzero((bundle.endings == ARRIVED) & ~bundle.jumped)
        if self.surplus < 0:
            self.outcomes[finite] = Outcome.CURVE
        else:
            if self.surplus > 0:
                finite = self._drop_extraneous(finite)
            self._sort_regular(finite[bundle.proved[finite]])
            self._drop_repeats()
            self._sort_singular(finite[~bundle.proved[finite]], rng)
        self._sample_curves()

    @property
    def losses(self) -> int:
        """The number of signs that a root may be missing."""
        failed = int((self.outcomes == Outcome.FAILED).sum())
        return failed + self.unresolved + self.bundle.unpaired

    @property
    def deserves_second_try(self) -> bool:
        """Whether other paths might do better. Beside a curve some failures are to be expected."""
        curve = (self.outcomes == Outcome.CURVE).any()
        return bool(self.bundle.unpaired or (self.losses and not curve))

    def _drop_extraneous(self, paths: IntArray) -> IntArray:
        self.outcomes[paths] = Outcome.EXTRANEOUS
        paths = paths[residuals(self.equations, self.ends[paths]) < 1e-6]
        points, arrived = project(self.equations, self.ends[paths], ROUNDING)
        paths = paths[arrived & _are_close(points, self.ends[paths], 1e-4)]
        self.outcomes[paths] = Outcome.FAILED
        return paths

    def _sort_regular(self, paths: IntArray) -> None:
        """A box that misses the real space holds a root that is not real.

        A box with a real centre is its own mirror image. So if it holds just one root of a real
        system, that root is its own conjugate.
        """
        self.outcomes[paths] = Outcome.REGULAR
        ends, radii = self.ends[paths], self.radii[paths]
        paths = paths[(abs(ends.imag) <= radii).all(axis=1)]
        self.real[paths] = True
        parts = self.ends[paths].real
        self.ends[paths] = np.where(abs(parts) <= self.radii[paths] / 2, 0.0, parts)
        if self.surplus or not self.bundle.is_real:
            return
        square, errors, work = self.equations, self.bundle.errors, make_enclosures(ends.shape[1])
        for path in paths:
            x, radius = self.ends[path], self.radii[path]
            proved = krawczyk(square, errors, x, radius, work) or prove_recentred(square, x, radius)
            self.certified[path] = proved
            if not proved:
                radius[:] = _RELATIVE * abs(x)

    def _drop_repeats(self) -> None:
        """Make sure that the final boxes are disjoint, so that no root is counted twice."""
        paths = np.flatnonzero(self.outcomes == Outcome.REGULAR)
        repeated = paths[group(self.ends[paths], self.radii[paths]) != np.arange(len(paths))]
        self.outcomes[repeated] = Outcome.FAILED
        self.real[repeated] = self.certified[repeated] = False

    def _sort_singular(self, paths: IntArray, rng: np.random.Generator) -> None:
        if len(paths) == 0:
            return
        paths = paths[residuals(self.equations, self.ends[paths]) < 1e-7]
        ends = self.ends[paths]
        simple = self.bundle.simple[paths]
        radii = np.where(simple[:, None], self.radii[paths], _RELATIVE * abs(ends) + _ABSOLUTE)
        labels = np.arange(len(paths))
        for kind in (np.flatnonzero(simple), np.flatnonzero(~simple)):
            labels[kind] = kind[group(ends[kind], radii[kind])]
        self.leaders[paths] = paths[labels]
        firsts, which, sizes = np.unique(labels, return_inverse=True, return_counts=True)
        centres = np.zeros((len(firsts), ends.shape[1]), complex)
        np.add.at(centres, which, ends)
        centres /= sizes[:, None]
        centres[abs(centres) < np.minimum(radii[firsts], _ABSOLUTE)] = 0.0

        on_curve = lies_on_curve(self.equations, centres, rng)
        # Two paths or more end at an isolated singular root. One alone may have been misread.
        isolated = ~on_curve & ((sizes > 1) | ~self.bundle.needed_endgame[paths[firsts]])
        doubtful = (sizes == 1) | simple[firsts] | self.bundle.blurred[paths[firsts]]
        self.unresolved = int(sizes[isolated & doubtful].sum())
        self.outcomes[paths[on_curve[which]]] = Outcome.CURVE
        self.outcomes[paths[isolated[which]]] = Outcome.SINGULAR

        # In an ill-conditioned root, an imaginary part that does nothing for the residual is noise.
        no_better = residuals(self.equations, centres.real) < 1e-15 + 4 * residuals(
            self.equations, centres
        )
        for k in np.flatnonzero(no_better & isolated):  # Unless another end is its mirror image.
            gaps = abs(centres - centres[k].conj()).max(axis=1)
            no_better[k] = gaps.min() >= gaps[k] / 4
        real = _are_close(centres, centres.real, np.where(no_better, 1e-4, 1e-8)[:, None])
        real = np.where(simple[firsts], (abs(centres.imag) <= radii[firsts]).all(axis=1), real)
        real &= isolated
        self.real[paths[firsts[real]]] = True
        self.ends[paths] = np.where(real[:, None], centres.real, centres)[which]

    def _sample_curves(self) -> None:
        ends = self.ends[self.outcomes == Outcome.CURVE]
        if len(ends):
            order = np.argsort(abs(ends.imag).max(axis=1), kind="stable")
            points = real_points_near(self.equations, ends[order[:_MOST_CURVE_SAMPLES]])
            points = np.vstack([self.ends[self.real].real, points])
            labels = group(points.astype(complex), 1e-4 * np.maximum(1.0, abs(points)))
            new = labels == np.arange(len(points))
            new[: self.real.sum()] = False
            self.curve_points = points[new]


def _are_close(x: ComplexArray, y: np.ndarray, tolerance: float | np.ndarray) -> np.ndarray:
    return (abs(x - y) <= tolerance * np.maximum(1.0, abs(x))).all(axis=1)
