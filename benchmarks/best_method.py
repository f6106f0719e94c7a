"""How often ``method="best"`` succeeds, and why. See docs/measurements/best-method.md."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, pairwise
from pathlib import Path
from typing import Any

import click
import numpy as np
from numpy.polynomial.polynomial import polyval
from tabulate import tabulate

from optbook import PolynomialSystem, deepest_descent, deepest_descent_many
from optbook.experiments.starts import shell_starts
from optbook.polynomial.best.runs import ABLATION, success_rate
from optbook.polynomial.best.settings import SIZE_FLOOR
from optbook.polynomial.kernels import euclidean_minimum, expand_on_line, tabulate_system, workspace
from optbook.problems.polynomial_systems import load, names

# The constants were chosen on the 2nd, 4th, 6th, ... system in alphabetical order.
HALVES = {"tuning half": slice(1, None, 2), "other half": slice(0, None, 2), "all": slice(None)}

# The number of variables, and the degree.
RANDOM_SHAPES = ((2, 8), (3, 5), (4, 4), (5, 3), (6, 3), (8, 2), (10, 2), (15, 2))


def percent_solved(system: PolynomialSystem, count: int | None, method: str = "best") -> float:
    starts = shell_starts(len(system.variables), count)
    return 100 * deepest_descent_many(system, starts, method=method, workers=1).success.mean()


def random_systems(orders: float) -> Iterator[PolynomialSystem]:
    """Yield dense systems with normal coefficients, whose constants are set to give a real root.

    The unit of each variable and of each equation is then changed by up to ``orders`` powers of 10.
    """
    rng = np.random.default_rng(1)
    for n, degree in RANDOM_SHAPES * 3:
        choices = combinations_with_replacement(range(n + 1), degree)
        exponents = np.array([np.bincount(choice, minlength=n + 1)[1:] for choice in choices])
        coefficients = rng.normal(size=(n, len(exponents)))
        coefficients[:, 0] -= coefficients @ np.prod(rng.normal(size=n) ** exponents, axis=1)
        units, factors = 10 ** rng.uniform(-orders, orders, (2, n))
        coefficients *= np.outer(factors, np.prod(units**exponents, axis=1))
        yield PolynomialSystem.from_terms(
            [f"x{j}" for j in range(n)],
            coefficients.ravel(),
            np.tile(exponents, (n, 1)),
            np.arange(n + 1) * len(exponents),
        )


def searches_as_deep(system: PolynomialSystem, count: int) -> Iterator[bool]:
    """Say of each searched step whether it gains 99% of what the line's true minimum would."""
    tables = tabulate_system(system)
    work = workspace(tables)
    for start in shell_starts(tables.n, count):
        trace: Sequence[Any] = deepest_descent(system, start).trace
        for before, step in pairwise(trace):
            if step.move in ("newton", "damped") and step.t != 1.0:
                norms = abs(system.jacobian(before.x)) @ (abs(before.x) + SIZE_FLOOR)
                expand_on_line(tables, before.x, step.direction, work)
                lines = work.lines / norms[:, None]
                least = euclidean_minimum(lines, work)[1]
                first, reached = np.sum(polyval([0.0, step.t], lines.T) ** 2, axis=0)
                yield reached - least <= 0.01 * (first - least) + 1e-12 * first


def show(rows: list[list[object]], headers: list[str]) -> None:
    print(tabulate(rows, headers, tablefmt="github", floatfmt=".1f"))


@click.group()
def main() -> None:
    """Success rates of method="best", in percent."""


@main.command()
@click.option("--starts", type=int, help="Starts for each system.  [default: the thesis's counts]")
def halves(starts: int | None) -> None:
    """On the systems that the constants were chosen on, and on the others."""
    order = np.array(sorted(names()))
    rates = np.array([percent_solved(load(name), starts) for name in order])
    rows: list[list[object]] = []
    for label, half in HALVES.items():
        pairs = sorted(zip(rates[half], order[half], strict=True))
        weak = ", ".join(f"{name} {rate:.1f}" for rate, name in pairs if rate < 99)
        rows.append([label, len(pairs), rates[half].mean(), weak])
    show(rows, ["systems", "count", "mean", "below 99"])


@main.command()
@click.option("--starts", default=60, show_default=True, help="Starts for each system.")
def ablation(starts: int) -> None:
    """With ingredients left out."""
    systems = [load(name) for name in sorted(names())]
    points = [shell_starts(len(system.variables), starts) for system in systems]
    rows: list[list[object]] = []
    for label, ingredients in ABLATION.items():
        pairs = zip(systems, points, strict=True)
        rates = 100 * np.array([success_rate(*pair, ingredients) for pair in pairs])
        rows.append([label, *(rates[half].mean() for half in HALVES.values())])
    show(rows, ["method", *HALVES])


@main.command()
@click.option("--starts", default=15, show_default=True, help="Starts for each system.")
def searches(starts: int) -> None:
    """How often the scan of a line does as well as finding every root of the slope."""
    outcomes = [list(searches_as_deep(load(name), starts)) for name in names()]
    shares = [100 * np.mean(found) for found in outcomes if found]
    show([[sum(map(len, outcomes)), np.mean(shares), min(shares)]], ["searches", "mean", "worst"])


@main.command()
@click.argument("files", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--starts", default=30, show_default=True, help="Starts for each system.")
def unseen(files: tuple[Path, ...], starts: int) -> None:
    """On random systems or, if any are given, on the systems in FILES."""
    groups = {path.name: [PolynomialSystem.read(path)] for path in files} or {
        "random dense": list(random_systems(0)),
        "units changed by up to 1e3": list(random_systems(3)),
    }
    rows: list[list[object]] = []
    for label, systems in groups.items():
        best, thesis = (
            [percent_solved(system, starts, method) for system in systems]
            for method in ("best", "BGN-E")
        )
        rows.append([label, len(systems), np.mean(best), min(best), np.mean(thesis)])
    show(rows, ["systems", "count", "best, mean", "best, worst", "BGN-E, mean"])


if __name__ == "__main__":
    main()
