"""Success and speed of ``method="best"`` beside MINPACK. See docs/measurements/best-method.md."""

import hashlib
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import click
import numpy as np
from scipy.optimize import _minpack
from tabulate import tabulate

from optbook import PolynomialSystem, deepest_descent_many
from optbook.core.types import Matrix
from optbook.experiments.minpack import callbacks
from optbook.experiments.starts import DEFAULT_SEED, shell_starts
from optbook.problems.polynomial_systems import load, names

TOL = 1e-8


def minpack(method: str, system: PolynomialSystem, starts: Matrix) -> int:
    """Count the successes of the routine behind ``scipy.optimize.root``, called directly."""
    (f, df), n = callbacks(system), starts.shape[1]
    budget, ends = 100 * (n + 1), np.empty_like(starts)
    for k, x in enumerate(starts.copy()):
        if method == "hybr":  # Unit scaling solves more starts than the default.
            x = _minpack._hybrj(f, df, x, (), 0, 0, 1e-12, budget, 100.0, np.ones(n))[0]
        else:
            x = _minpack._lmder(f, df, x, (), 0, 0, 1.49e-8, 1e-12, 0.0, budget, 100.0, None)[0]
        ends[k] = f(x)
    return int(np.sum(np.abs(ends).max(axis=1) < TOL))


def best(system: PolynomialSystem, starts: Matrix, workers: int = 1) -> int:
    return int(deepest_descent_many(system, starts, workers=workers).success.sum())


SOLVERS: dict[str, Callable[..., int]] = {
    "best": best,
    "hybr": partial(minpack, "hybr"),
    "lm": partial(minpack, "lm"),
}


def hash_blocks(threads: int) -> None:
    """Do work that shares nothing, and so shows whether a second core is really there."""
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(hashlib.sha3_256, [bytes(2**20)] * 16))


def elapsed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def geometric_mean(numbers: Any) -> Any:
    return np.exp(np.log(numbers).mean(axis=0))


@click.group()
def main() -> None:
    """Time method="best" on the 103 test systems."""


@main.command()
@click.option("--starts", "count", default=300, show_default=True, help="Starts for each system.")
@click.option("--seed", default=DEFAULT_SEED, show_default=True)
def peers(count: int, seed: int) -> None:
    """Solved starts in a second of one core, beside hybr and lm."""
    solved, seconds = np.zeros((2, len(names()), len(SOLVERS)))
    for row, name in enumerate(names()):
        system = load(name)
        starts = shell_starts(len(system.variables), count, seed=seed)
        for column, solver in enumerate(SOLVERS.values()):
            solver(system, starts[:1])  # Compiling and tabulating are not timed.
            began = time.process_time()
            solved[row, column] = solver(system, starts)
            seconds[row, column] = time.process_time() - began
    # A system with no success would zero a geometric mean, so it counts as half a success.
    rates = np.maximum(solved, 0.5) / seconds
    means = geometric_mean(rates)
    table = {
        "solver": list(SOLVERS),
        "success, %": 100 * solved.mean(axis=0) / count,
        "microseconds a start": 1e6 * geometric_mean(seconds) / count,
        "solved a second": means,
        "best is faster by": means[0] / means,
    }
    print(tabulate(table, headers="keys", tablefmt="github", floatfmt=".1f"))
    lead = rates[:, 0] / rates[:, 1:].max(axis=1)
    print(f"\nAgainst the better peer of each system: {geometric_mean(lead):.1f} times.")
    print(f"Slower than it on: {', '.join(np.array(names())[lead < 1]) or 'none'}.")
    peers_solve = solved[:, 1:].min(axis=1) > 0
    means = geometric_mean(rates[peers_solve])
    print(
        f"On the {peers_solve.sum()} systems where both peers solve a start: "
        f"{means[0] / means[1:].max():.1f} times the better one."
    )


@main.command()
@click.option("--starts", "count", default=3000, show_default=True, help="Starts for each system.")
@click.option("--repeats", default=3, show_default=True, help="Timings to take the median of.")
def workers(count: int, repeats: int) -> None:
    """Two workers against one, by the clock, beside what the machine gives to independent work."""
    timings = np.zeros((repeats, len(names()), 2, 2))
    for row, name in enumerate(names()):
        system = load(name)
        starts = shell_starts(len(system.variables), count)
        best(system, starts[:1])
        for timing in timings[:, row]:
            for column, threads in enumerate((1, 2)):
                timing[0, column] = elapsed(partial(best, system, starts, threads))
                timing[1, column] = elapsed(partial(hash_blocks, threads))
    seconds = np.median(timings, axis=0)
    totals, gains = seconds.sum(axis=0), seconds[..., 0] / seconds[..., 1]
    table = {
        "work": ["best", "hashing"],
        "gain over the whole run": totals[:, 0] / totals[:, 1],
        "geometric mean of the gains": geometric_mean(gains),
    }
    print(tabulate(table, headers="keys", tablefmt="github", floatfmt=".2f"))


if __name__ == "__main__":
    main()
