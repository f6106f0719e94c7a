"""Following every path of one homotopy, and again with more care where something went wrong."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbook.core.types import Matrix
from optbook.polynomial.descent.workers import run_in_blocks
from optbook.polynomial.homotopy.endgame import (
    ARRIVED,
    CHECKPOINT,
    DIVERGED,
    MAX_STEPS,
    STALLED,
    cauchy_endgame,
    follow,
    settle,
)
from optbook.polynomial.homotopy.equations import ComplexArray, Equations, IntArray, last_places
from optbook.polynomial.homotopy.grouping import group
from optbook.polynomial.homotopy.krawczyk import (
    Enclosures,
    krawczyk,
    make_enclosures,
    polish_and_prove,
)
from optbook.polynomial.homotopy.recentring import prove_recentred
from optbook.polynomial.homotopy.start import join, total_degree_start
from optbook.polynomial.homotopy.tracking import make_scratch

# The predictor's error allowed in a step: at first, and each time that a path is followed again.
_TOLERANCES = (1e-2, 2e-4, 4e-6)
# So few are followed sooner than a thread is started.
_FEW_PATHS = 12


class Ends(NamedTuple):
    """Where some paths end when they are followed again, a row of each array for a path."""

    x: ComplexArray
    #: Whether the end is a simple root, and if so the radii of a box that holds it.
    simple: NDArray[np.bool_]
    radii: Matrix
    needed_endgame: NDArray[np.bool_]


class Bundle:
    """The paths to a square system, a row of each array for a path.

    A path depends on its start and its tolerance alone, so threads cannot change the answer.
    """

    def __init__(self, equations: Equations, rng: np.random.Generator, record: bool) -> None:
        self.equations, self.errors = equations, last_places(equations)
        self.start, self.starts = total_degree_start(equations.degrees, rng)
        self.homotopy = join(equations, self.start)
        count = len(self.starts)
        self.is_real = not equations.coefficients.imag.any()
        self.ends = np.empty_like(self.starts)
        self.endings = np.zeros(count, int)
        self.steps = np.zeros(count, int)
        self.attempts = np.zeros(count, int)
        self.needed_endgame = np.zeros(count, bool)
        #: Whether the box with these radii round the end passed Krawczyk's test.
        self.proved = np.zeros(count, bool)
        self.radii = np.zeros(self.starts.shape)
        #: Ends that a closer look found to be simple, or could not tell apart.
        self.simple, self.blurred = np.zeros((2, count), bool)
        #: For each path, a point well before its end with its s, and the last point that it passed.
        self.midway = np.empty((count, self.starts.shape[1] + 1), complex)
        self.last = np.empty_like(self.starts)
        #: Paths that end at a regular root that an earlier path has claimed.
        self.jumped = np.zeros(count, bool)
        #: The number of non-real roots of a real system whose conjugates no path reached.
        self.unpaired = 0
        self.trails: dict[int, ComplexArray] | None = {} if record else None
        self._checkpoints = np.empty((count, self.starts.shape[1] + 1), complex)

    def follow_all(self, workers: int, progress: Callable[[int], object] | None) -> None:
        """Follow every path, and then those under suspicion with shorter steps."""
        paths = np.arange(len(self.starts))
        for tolerance in _TOLERANCES:
            run = partial(self._follow, paths, tolerance)
            if len(paths) > _FEW_PATHS or progress is not None:
                run_in_blocks(run, len(paths), workers, progress)
            else:
                run(slice(None))
            paths, progress = np.flatnonzero(self._suspects()), None
            if len(paths) == 0:
                break

    @np.errstate(all="ignore")  # Each thread has its own setting.
    def _follow(self, paths: IntArray, tolerance: float, block: slice) -> None:
        n = self.starts.shape[1]
        work, enclosures = make_scratch(self.homotopy), make_enclosures(n)
        trail = np.empty((MAX_STEPS, n + 1), complex)
        for path in paths[block].tolist():
            x, radius = self.ends[path], self.radii[path]
            x[:] = self.starts[path]
            ending, rows, checkpoint = follow(self.homotopy, x, tolerance, trail, work)
            if ending == STALLED and krawczyk(self.equations, self.errors, x, radius, enclosures):
                ending = ARRIVED  # One of two close roots, resolved just before the noise.
                settle(self.homotopy, x, -np.inf, work)
            if ending == STALLED and _ran_away(trail[:rows]):
                ending = DIVERGED
            self.needed_endgame[path] = ending == STALLED
            if ending == STALLED:
                ending, x[:] = cauchy_endgame(self.homotopy, trail[:rows], tolerance, work)
            if ending == DIVERGED and n == 1:  # One polynomial has no root at infinity.
                ending = STALLED
            self.endings[path], self._checkpoints[path] = ending, trail[checkpoint]
            self._prove(path, enclosures)
            if ending != DIVERGED and not self.proved[path]:
                depths = -trail[:rows, -1].real
                self.midway[path] = trail[max(np.sum(depths <= depths[-1] / 2) - 1, 0)]
                self.last[path] = trail[rows - 1, :-1]
            self.steps[path] = rows - 1
            self.attempts[path] += 1
            if self.trails is not None:
                self.trails[path] = trail[:rows].copy()

    def replace_ends(self, paths: IntArray, ends: Ends) -> None:
        """Take better ends for some paths, and prove those that can be proved."""
        self.ends[paths], self.endings[paths] = ends.x, ARRIVED
        self.needed_endgame[paths], self.simple[paths] = ends.needed_endgame, ends.simple
        self.blurred[paths] = False
        enclosures = make_enclosures(self.ends.shape[1])
        for path, x, radius in zip(paths.tolist(), ends.x, ends.radii, strict=True):
            self._prove(path, enclosures)
            if not self.proved[path]:  # The attempt overwrites both.
                self.ends[path], self.radii[path] = x, radius

    def _prove(self, path: int, enclosures: Enclosures) -> None:
        """Try to prove that a path has ended at a regular root."""
        x, radius = self.ends[path], self.radii[path]
        self.proved[path] = self.endings[path] == ARRIVED and (
            polish_and_prove(self.equations, self.errors, x, radius, enclosures)
            or (not self.needed_endgame[path] and prove_recentred(self.equations, x, radius))
        )

    def _suspects(self) -> NDArray[np.bool_]:
        """Mark the paths that stalled, that merged with another, or that may hide a lost root."""
        suspect = self.endings == STALLED
        passed = np.flatnonzero(self._checkpoints[:, -1] == CHECKPOINT)
        logs = np.log(self._checkpoints[passed, :-1])
        suspect[passed] |= _shared(group(logs, np.full(logs.shape, 1e-8)))

        proved = np.flatnonzero(self.proved)
        ends, radii, count = self.ends[proved], self.radii[proved], len(proved)
        labels = group(ends, radii)
        suspect[proved] |= _shared(labels)
        self.jumped[:] = False
        self.jumped[proved] = labels != np.arange(count)

        if self.is_real:
            self.count_unpaired()
            if self.unpaired and not suspect.any():
                suspect = ~self.proved
        return suspect

    def count_unpaired(self) -> None:
        """Set ``unpaired``, for a real system."""
        finite = self.endings == ARRIVED
        ends, proved = self.ends[finite], self.proved[finite]
        radii = np.where(proved[:, None], self.radii[finite], 1e-6 * abs(ends))
        unreal = proved & (abs(ends.imag) > radii).any(axis=1)
        labels = group(np.vstack([ends, ends[unreal].conj()]), np.vstack([radii, radii[unreal]]))
        self.unpaired = int((labels[len(ends) :] >= len(ends)).sum())


def _ran_away(trail: ComplexArray) -> bool:
    """Whether a path was far out and still growing fast when precision ran out.

    Towards a very singular set at infinity that can happen before any power of t has settled.
    """
    depth, logs = -trail[:, -1].real, np.log(abs(trail[:, :-1]).max(axis=1))
    spans = depth[-1] * np.array([0.1, 0.25, 0.5])
    powers = (logs[-1] - np.interp(depth[-1] - spans, depth, logs)) / spans
    return bool(depth[-1] > 0 and logs[-1] > np.log(1e3) and powers.min() > 0.4)


def _shared(labels: IntArray) -> NDArray[np.bool_]:
    return np.bincount(labels, minlength=len(labels))[labels] > 1
