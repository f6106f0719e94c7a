"""The bookkeeping of one run: trying a point, moving to it, and knowing when to stop."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbook.core.types import Matrix, Vector
from optbook.polynomial.best.model import Model, new_model
from optbook.polynomial.best.scan import SCAN_COUNT
from optbook.polynomial.best.settings import Ingredients
from optbook.polynomial.descent.records import NFEV, NIT, NJEV, record
from optbook.polynomial.kernels import (
    SystemTables,
    Workspace,
    evaluate,
    inlined,
    kernel,
    max_norm,
    workspace,
)

#: What a step of the trace can be.
MOVES = ("newton", "damped", "leap", "climb", "return")
NEWTON, DAMPED, LEAP, CLIMB, RETURN = range(len(MOVES))

# The entries of ``Walk.residuals``.
HERE, LEAST = range(2)


class Walk(NamedTuple):
    """Everything that a run reads and writes. One thread uses it for one start after another."""

    tables: SystemTables
    ingredients: Ingredients
    tol: float
    maxiter: int
    work: Workspace
    model: Model
    #: The current point.
    x: Vector
    #: F at the point that was tried last. Between steps that is x.
    f: Vector
    #: A direction, in units of the variables' sizes.
    u: Vector
    #: The direction of the step, in the units of x.
    s: Vector
    #: The point that was tried last.
    trial: Vector
    #: In a climb, the last direction before it was clipped.
    heading: Vector
    #: The point with the least ``max|F|`` so far.
    best_x: Vector
    #: ``max|F|`` at x, and at ``best_x``.
    residuals: Vector
    #: Scratch for the search of a line.
    scan: Vector
    tally: NDArray[np.int64]
    log: Matrix


def new_walk(
    tables: SystemTables, ingredients: Ingredients, tol: float, maxiter: int, log: Matrix
) -> Walk:
    """Return room for runs on a system."""
    x, u, s, trial, heading, best_x = np.zeros((6, tables.n))
    return Walk(
        tables=tables,
        ingredients=ingredients,
        tol=tol,
        maxiter=maxiter,
        work=workspace(tables),
        model=new_model(tables.m, tables.n),
        x=x,
        f=np.zeros(tables.m),
        u=u,
        s=s,
        trial=trial,
        heading=heading,
        best_x=best_x,
        residuals=np.zeros(2),
        scan=np.zeros(SCAN_COUNT),
        tally=np.zeros(4, np.int64),
        log=log,
    )


@inlined
def begin(walk: Walk, start: Vector) -> None:
    """Forget the last run, and stand at a new start."""
    for j in range(len(start)):
        walk.x[j] = walk.best_x[j] = start[j]
        walk.s[j] = 0.0
    walk.tally[NIT] = walk.tally[NFEV] = walk.tally[NJEV] = 0
    walk.residuals[HERE] = walk.residuals[LEAST] = try_step(walk, 0.0)
    record(walk.log, walk.tally[NIT], walk.x, walk.f, walk.s, 0.0, NEWTON)


@inlined
def is_over(walk: Walk) -> bool:
    """Return whether the run has found a root, used up its iterations, or could not begin."""
    return not walk.tol <= walk.residuals[HERE] < math.inf or walk.tally[NIT] >= walk.maxiter


@inlined
def try_step(walk: Walk, t: float) -> float:
    """Evaluate F at x + t s. Return ``max|F|`` there, or infinity if anything overflows."""
    for j in range(len(walk.x)):
        walk.trial[j] = walk.x[j] + t * walk.s[j]
    evaluate(walk.tables, walk.trial, walk.f, walk.work.monomials)
    walk.tally[NFEV] += 1
    return max_norm(walk.f) if max_norm(walk.trial) < math.inf else math.inf


@inlined
def take_step(walk: Walk, t: float, residual: float, move: int) -> None:
    """End an iteration at the point that was tried last, or short of it if F overflows there.

    A run may climb, so the last step that it is allowed goes back to the best point it has seen.
    """
    walk.tally[NIT] += 1
    walk.tally[NJEV] += 1
    if residual == math.inf:
        t, residual = shorten(walk, t)
    if residual <= walk.residuals[LEAST]:
        walk.residuals[LEAST] = residual
        for j in range(len(walk.x)):
            walk.best_x[j] = walk.trial[j]
    elif walk.tally[NIT] == walk.maxiter:
        go_back(walk)
        t, residual, move = 1.0, walk.residuals[LEAST], RETURN
    for j in range(len(walk.x)):
        walk.x[j] = walk.trial[j]
    walk.residuals[HERE] = residual
    if len(walk.log):
        record(walk.log, walk.tally[NIT], walk.x, walk.f, walk.s, t, move)


@kernel
def shorten(walk: Walk, t: float) -> tuple[float, float]:
    """Shrink t until F is finite, as it is at t = 0. Return t and ``max|F|``."""
    for j in range(len(walk.s)):
        if not math.isfinite(walk.s[j]):
            walk.s[j] = 0.0
    residual = math.inf
    while residual == math.inf:
        t *= 0.1
        residual = try_step(walk, t)
    return t, residual


@kernel
def go_back(walk: Walk) -> None:
    """Try the best point again, with s as the step that leads there."""
    for j in range(len(walk.x)):
        walk.s[j], walk.trial[j] = walk.best_x[j] - walk.x[j], walk.best_x[j]
    evaluate(walk.tables, walk.trial, walk.f, walk.work.monomials)
    walk.tally[NFEV] += 1
