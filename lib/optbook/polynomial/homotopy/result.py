"""What :func:`real_roots` returns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray
from tabulate import tabulate

from optbook.core.types import Matrix, Vector


class Outcome(StrEnum):
    """Where a path ended."""

    #: At a regular root, real or not, that no other path claims.
    REGULAR = "regular"
    #: At an isolated root that is singular, or too ill-conditioned for a proof.
    SINGULAR = "singular"
    #: On a curve, or a larger set, of complex solutions.
    CURVE = "curve"
    #: At infinity.
    INFINITE = "infinite"
    #: At a point that solves only some combinations of too many equations.
    EXTRANEOUS = "extraneous"
    #: Nowhere that could be established. A root may be missing.
    FAILED = "failed"


class Completeness(StrEnum):
    """How sure it is that the list holds every real root."""

    #: Interval arithmetic has accounted for as many roots as Bézout's theorem allows.
    PROVED = "proved"
    #: Every path is accounted for, but in floating point, which is evidence and no proof.
    SUPPORTED = "numerically supported"
    #: A path failed, or there is a curve of solutions. The list may be partial.
    NOT_ESTABLISHED = "not established"


@dataclass(frozen=True, kw_only=True, eq=False, slots=True)
class PathResult:
    """The account of one path."""

    #: Where it ended.
    outcome: Outcome
    #: Its complex end. For a path that is infinite or failed, the last point reached.
    x: NDArray[np.complex128]
    #: The row of the real root that it found, or None.
    root: int | None
    #: The steps that it took, the last time it was followed.
    steps: int
    #: How many times it was followed, each time with shorter steps.
    attempts: int
    #: With ``record=True``, the values of tau in ``(1 - tau) F + tau G``, from near 1 towards 0.
    tau: Vector | None = None
    #: With ``record=True``, the path's point at each of those values.
    points: NDArray[np.complex128] | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RealRoots:
    """The isolated real roots of a system, what is proved of them, and where every path went."""

    #: The names of the variables.
    variables: tuple[str, ...]
    #: A row for each root, in increasing order.
    x: Matrix
    #: For each root, whether it is proved to be real, regular and different from the others.
    certified: NDArray[np.bool_]
    #: A certified root is within ``radius[i, j]`` of ``x[i, j]``. For other roots this is NaN.
    radius: Matrix
    #: The number of paths that end at each root. In a square system that is its multiplicity.
    multiplicity: NDArray[np.int64]
    #: Some real points that were reached from curves of complex solutions, a row each.
    curve_points: Matrix
    #: How sure it is that ``x`` holds every real root.
    completeness: Completeness
    #: What was found and what is proved, in words.
    message: str
    #: A :class:`PathResult` for each path.
    paths: Sequence[PathResult]

    @property
    def complete(self) -> bool:
        """Whether the list is complete, by proof or by numerical evidence."""
        return self.completeness is not Completeness.NOT_ESTABLISHED

    @property
    def counts(self) -> dict[str, int]:
        """The number of paths with each :class:`Outcome`."""
        counts = Counter(path.outcome for path in self.paths)
        return {outcome.value: counts[outcome] for outcome in Outcome}

    def __repr__(self) -> str:
        parts = [self.message]
        if len(self.x):
            rows = [[*x, self._standing(i)] for i, x in enumerate(self.x)]
            parts.append(tabulate(rows, [*self.variables, "standing"], floatfmt=".10g"))
        if len(self.curve_points):
            table = tabulate(self.curve_points[:5], self.variables, floatfmt=".6g")
            parts.append(f"Some real points reached from the curves:\n{table}")
        if self.paths:
            account = ", ".join(f"{count} {name}" for name, count in self.counts.items() if count)
            parts.append(f"Paths: {len(self.paths)} ({account}).")
        return "\n\n".join(parts)

    def _standing(self, i: int) -> str:
        if self.certified[i]:
            # The table shows ten digits, and an ill-conditioned root has fewer that are sure.
            scale = np.where(self.x[i] == 0, 1.0, abs(self.x[i]))
            loose = self.radius[i][self.radius[i] > 1e-10 * scale]
            return f"proved, to within {1.05 * loose.max():.2g}" if len(loose) else "proved"
        if self.multiplicity[i] > 1:
            return f"found; singular, the end of {self.multiplicity[i]} paths"
        return "found"
