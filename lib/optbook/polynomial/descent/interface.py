"""The two public solvers: deepest descent from one start, and from many."""

import sys
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optbook.core import Result, Status
from optbook.core.arguments import as_choice, as_count, as_positive
from optbook.core.types import Matrix
from optbook.polynomial.descent.arguments import as_start, as_starts, as_system
from optbook.polynomial.descent.methods import METHODS, Method, prepare
from optbook.polynomial.descent.records import NIT, Runs, new_log, read_log
from optbook.polynomial.descent.results import (
    DescentIterate,
    DescentResults,
    caution,
    describe,
)
from optbook.polynomial.descent.rounding import rounding_errors, withdraw_lucky_successes
from optbook.polynomial.descent.stopping import STOPPING_RULES, Stopping
from optbook.polynomial.descent.workers import available_cores, run_in_blocks
from optbook.polynomial.kernels import tabulate_system
from optbook.polynomial.system import PolynomialSystem

_USUAL_TRACE = 2048


def deepest_descent(
    system: PolynomialSystem,
    x0: ArrayLike,
    *,
    method: str = "best",
    tol: float = 1e-8,
    maxiter: int | None = None,
    stopping: str = "patient",
    newton_fallback: bool = True,
    domain: str = "real",
) -> Result:
    """Find a root of a polynomial system, by moving to the deepest point of one line after another.

    On a line the equations are polynomials in one variable, so the point where the residual is
    least, on the whole line, is found exactly.

    Parameters
    ----------
    system
        The equations. If they are more or fewer than the variables, Newton's direction is a
        least-squares one.
    x0
        The start, in the order of ``system.variables``.
    method
        ``"best"``, or one of Beroš's eleven, such as ``"BGN-E"``. The last letter is the norm of
        the residual, ``E`` for Euclidean or ``M`` for max. Before it stands the direction: ``NWT``
        for Newton's, ``GN`` for the gradient, ``BGN`` for the better of those two, ``GS`` for a
        Gauss-Seidel sweep, ``KO`` for the best coordinate axis, or ``LP`` for the solution of a
        linear program (only ``"LP-M"``).
    tol
        The run succeeds when ``max|F|`` is below this.
    maxiter
        The most iterations. By default ``100 * (n + 1)``, for ``n`` real unknowns.
    stopping
        ``"patient"`` gives up when a step changes no coordinate by a fraction of 1e-12.
        ``"stated"`` is the rule in the thesis's text: it gives up at 1e-4, and after a long step
        that hardly lowers the residual.
    newton_fallback
        Whether ``GN`` and ``GS`` turn to Newton's direction near a root and where they stall.
        Without it ``GN`` is steepest descent, and ``GS`` is the thesis's Algorithm 3.8.
    domain
        ``"complex"`` looks for a complex root, in the real and imaginary parts of ``x``. With real
        coefficients give a start that is not real, or the run may never leave the real space.

    Returns
    -------
    Result
        ``fun`` is the vector of residuals, and ``trace`` holds a :class:`DescentIterate` for the
        start and for each step. ``nfev`` counts evaluations at points, not expansions on lines.

    Examples
    --------
    >>> system = PolynomialSystem.parse("x^2 + 4y^2 = 4; 2y^2 = x")
    >>> deepest_descent(system, [3, 2], method="NWT-E").x.round(3)
    array([1.236, 0.786])
    """
    job = _job(system, method, tol, maxiter, stopping, newton_fallback, domain)
    start = job.to_real(as_start(x0, system, "x0", job.is_complex))
    runs, log = _recorded_run(job, start, min(job.stopping.maxiter, _USUAL_TRACE))
    code, nit, nfev, njev = runs.tally[0].tolist()
    if len(log) <= nit:  # Runs repeat exactly, so a very long one is simply made again.
        runs, log = _recorded_run(job, start, nit)
    status, x, fun = Status(code), runs.x[0], runs.fun[0]
    if status is Status.NOT_FINITE and nit == 0:
        raise ValueError(f"the system overflows at x0 = {job.from_real(start)}")
    rounding = rounding_errors(job.system, runs.x)[0]
    doubt = caution(x, start, tol, rounding) if status is Status.CONVERGED else ""
    return Result(
        x=job.from_real(x),
        fun=job.from_real(fun),
        status=status,
        message=describe(status, abs(fun).max(), nit, tol, rounding) + doubt,
        nit=nit,
        nfev=nfev,
        njev=njev,
        trace=_trace(job, log[: nit + 1]),
    )


def deepest_descent_many(
    system: PolynomialSystem,
    starts: ArrayLike,
    *,
    method: str = "best",
    workers: int | None = None,
    progress: Callable[[int], object] | None = None,
    tol: float = 1e-8,
    maxiter: int | None = None,
    stopping: str = "patient",
    newton_fallback: bool = True,
    domain: str = "real",
) -> DescentResults:
    """Run :func:`deepest_descent` from many starts, on all cores, and keep only how each run ends.

    Each row is exactly what a single run gives, whatever the number of workers. Ctrl-C stops it.

    Parameters
    ----------
    system
        The equations.
    starts
        A row for each start. One at which the system overflows ends as ``Status.NOT_FINITE``.
    method, tol, maxiter, stopping, newton_fallback, domain
        As in :func:`deepest_descent`.
    workers
        The number of threads. By default, one for each core.
    progress
        Called now and then, in the calling thread, with the number of starts finished since its
        last call. The ``update`` method of a tqdm bar fits.

    Returns
    -------
    DescentResults
        The arrays ``x``, ``success``, ``nit``, ``status``, ``fun``, ``nfev`` and ``njev``.
    """
    job = _job(system, method, tol, maxiter, stopping, newton_fallback, domain)
    threads = available_cores() if workers is None else as_count(workers, "workers")
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function, not {progress!r}")
    runs = job.runs(job.to_real(as_starts(starts, system, job.is_complex)))
    no_log = job.log(0)

    def run(rows: slice) -> None:
        job.method.solve(Runs(runs.x[rows], runs.fun[rows], runs.tally[rows]), no_log)

    run_in_blocks(run, len(runs.x), threads, progress)
    withdraw_lucky_successes(job.system, runs, job.stopping.tol)
    status, nit, nfev, njev = runs.tally.T.copy()
    x, fun = job.from_real(runs.x), job.from_real(runs.fun)
    return DescentResults(x=x, fun=fun, status=status, nit=nit, nfev=nfev, njev=njev)


class _Job(NamedTuple):
    """A method, and the real system that it works on in place of a complex one."""

    system: PolynomialSystem
    method: Method
    stopping: Stopping
    is_complex: bool

    def to_real(self, z: NDArray[Any]) -> NDArray[Any]:
        return np.concatenate([z.real, z.imag], axis=-1) if self.is_complex else z

    def from_real(self, x: NDArray[Any]) -> NDArray[Any]:
        half = x.shape[-1] // 2
        return x[..., :half] + 1j * x[..., half:] if self.is_complex else x

    def runs(self, starts: Matrix) -> Runs:
        count = len(starts)
        return Runs(starts, np.zeros((count, len(self.system))), np.zeros((count, 4), np.int64))

    def log(self, rows: int) -> Matrix:
        return new_log(rows, len(self.system), len(self.system.variables))


_realified = lru_cache(maxsize=8)(PolynomialSystem.realified)


def _job(
    system: Any, method: Any, tol: Any, maxiter: Any, stopping: Any, fallback: Any, domain: Any
) -> _Job:
    is_complex = as_choice(domain, "domain", ("real", "complex")) == "complex"
    as_system(system, complex_allowed=is_complex)
    as_choice(method, "method", ("best", *METHODS))
    if not isinstance(fallback, bool | np.bool_):
        raise ValueError(f"newton_fallback must be True or False, not {fallback!r}")
    real = _realified(system) if is_complex else system
    most = 100 * (len(real.variables) + 1) if maxiter is None else as_count(maxiter, "maxiter", 0)
    limits = Stopping(
        as_positive(tol, "tol"),
        min(most, sys.maxsize),
        *STOPPING_RULES[as_choice(stopping, "stopping", STOPPING_RULES)],
    )
    prepared = prepare(method, tabulate_system(real), limits, bool(fallback))
    return _Job(real, prepared, limits, is_complex)


def _recorded_run(job: _Job, start: NDArray[Any], steps: int) -> tuple[Runs, Matrix]:
    runs, log = job.runs(np.array([start])), job.log(steps + 1)
    job.method.solve(runs, log)
    withdraw_lucky_successes(job.system, runs, job.stopping.tol)
    return runs, log[: runs.tally[0, NIT] + 1].copy()


def _trace(job: _Job, log: Matrix) -> tuple[DescentIterate, ...]:
    x, f, s, t, moves = read_log(log, len(job.system.variables))
    x, f, s = map(job.from_real, (x, f, s))
    return tuple(
        DescentIterate(
            x=x[k],
            fun=f[k],
            move=job.method.moves[int(moves[k])] if k else "start",
            direction=s[k] if k else None,
            t=float(t[k]) if k else None,
            norm=job.method.norm,
        )
        for k in range(len(log))
    )
