"""What a descent returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optbook.core import Iterate, Status


@dataclass(frozen=True, kw_only=True, eq=False)
class DescentIterate(Iterate):
    """An iterate, and the step that led to it: ``x`` is the last ``x`` plus ``t * direction``."""

    #: The kind of step, such as ``"newton"`` or ``"gradient"``. In ``trace[0]`` it is ``"start"``.
    move: str
    #: The direction of the line that was searched, or None at the start.
    direction: NDArray[Any] | None
    #: How far along the direction the step went. It may be negative, and is None at the start.
    t: float | None
    #: The norm in which the method measures the residual: ``"euclidean"`` or ``"max"``.
    norm: str


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DescentResults:
    """How the runs from many starts ended. Each array has a row for each start."""

    #: The point where the run ended.
    x: NDArray[Any]
    #: The residuals there.
    fun: NDArray[Any]
    #: Why it ended, as the value of a :class:`~optbook.Status`.
    status: NDArray[np.int64]
    #: Iterations taken.
    nit: NDArray[np.int64]
    #: Evaluations of the system at a point.
    nfev: NDArray[np.int64]
    #: Evaluations of its Jacobian.
    njev: NDArray[np.int64]

    @property
    def success(self) -> NDArray[np.bool_]:
        """Whether each run ended at a root."""
        return self.status == Status.CONVERGED.value

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        values, counts = np.unique(self.status, return_counts=True)
        ends = "".join(f", {n} {Status(v).name}" for v, n in zip(values, counts, strict=True))
        return f"DescentResults({len(self)} starts{ends})"


_ELSEWHERE = "Try another start or another method."
_LOST_IN_ROUNDING = (
    "max|F| is {residual:.2g}, which is above {tol:g} but within the rounding error of F here. "
    "If x is not running off to infinity, scale the equations or raise tol."
)
_FAR_OUT = (
    " But x is over a million times as large as the start, and F can also be small on the way to "
    "infinity. Check that a smaller tol gives the same x."
)
_MAY_BE_LUCK = " But the rounding error of F here can be {rounding:.2g}, so that may be luck."
_MESSAGES = {
    Status.CONVERGED: "Found a root: max|F| is below {tol:g}.",
    Status.MAX_ITERATIONS: (
        "Reached the limit of {nit} iterations with max|F| = {residual:.2g}. "
        "Raise maxiter, or try another start or another method."
    ),
    Status.SMALL_STEP: "The steps became too short to matter. max|F| is {residual:.2g}. {advice}",
    Status.NO_PROGRESS: (
        "No line that the method searches has a deeper point. max|F| is {residual:.2g}. {advice}"
    ),
    Status.DIVERGED: (
        "A long step hardly lowered the residual, so the run may be drifting off along a valley. "
        "max|F| is {residual:.2g}. {advice}"
    ),
    Status.SINGULAR: (
        "The Jacobian is singular, so Newton's direction does not exist. "
        "max|F| is {residual:.2g}. {advice}"
    ),
    Status.RESIDUAL_MINIMUM: (
        "The residual has a local minimum here, with max|F| = {residual:.2g}, but no root. {advice}"
    ),
}


def caution(x: NDArray[Any], start: NDArray[Any], tol: float, rounding: float) -> str:
    """Return what to add to the message of a success that may mislead."""
    if 1e-6 * abs(x).max() > max(1.0, abs(start).max()):
        return _FAR_OUT
    return _MAY_BE_LUCK.format(rounding=rounding) if rounding > 1000 * tol else ""


def describe(status: Status, residual: float, nit: int, tol: float, rounding: float) -> str:
    """Say how a run ended. ``rounding`` is the error to expect in its last residual."""
    if status is not Status.CONVERGED and residual <= rounding:
        return _LOST_IN_ROUNDING.format(residual=residual, tol=tol)
    message = _MESSAGES.get(status, "Stopped with max|F| = {residual:.2g}. {advice}")
    return message.format(residual=residual, nit=nit, tol=tol, advice=_ELSEWHERE)
