from itertools import pairwise

import numpy as np
import pytest

from optbook import PolynomialSystem, Status, deepest_descent, deepest_descent_many
from optbook.experiments.starts import shell_starts
from optbook.polynomial.best.runs import success_rate
from optbook.polynomial.best.settings import SIZE_FLOOR, Ingredients
from optbook.problems.polynomial_systems import load, names

parse = PolynomialSystem.parse


def test_it_solves_the_test_systems_within_the_budget_of_jacobians():
    rates = []
    for name in names():
        system = load(name)
        n = len(system.variables)
        runs = deepest_descent_many(system, shell_starts(n, 12, seed=7), workers=1)
        assert (runs.njev == runs.nit).all()
        assert runs.njev.max() <= 100 * (n + 1)
        assert (runs.success == (np.abs(runs.fun).max(axis=1) < 1e-8)).all()
        for x in runs.x[runs.success]:  # Another order of summation rounds differently.
            rounding = 1e-14 * (np.abs(system.jacobian(x)) @ np.abs(x))
            assert (np.abs(system(x)) < 1e-8 + rounding).all(), name
        rates.append(runs.success.mean())
    assert np.mean(rates) >= 0.96


def test_the_trace_is_one_unbroken_path_with_every_kind_of_move():
    system = parse("x^2 + y^2 + 1; x*y - 2")
    result = deepest_descent(system, [3, 1])
    assert len(result.trace) == result.nit + 1
    assert {step.move for step in result.trace} >= {"start", "newton", "damped", "leap", "climb"}
    for before, step in pairwise(result.trace):
        expected = before.x + step.t * step.direction
        np.testing.assert_allclose(step.x, expected, atol=1e-14 * np.abs(before.x).max())
        np.testing.assert_allclose(step.fun, system(step.x), rtol=1e-12, atol=1e-12)


def test_a_searched_step_is_the_deepest_in_the_weighted_norm():
    system, grid, searched = load("himmelbaum"), np.linspace(-8, 8, 161), 0
    for start in shell_starts(2, 20):
        for before, step in pairwise(deepest_descent(system, start).trace):
            if step.t != 1.0 and step.move in ("newton", "damped"):
                norms = np.abs(system.jacobian(before.x)) @ (np.abs(before.x) + SIZE_FLOOR)
                depths = [
                    np.sum((system(before.x + t * step.direction) / norms) ** 2) for t in grid
                ]
                assert np.sum((step.fun / norms) ** 2) <= min(depths) * (1 + 1e-9)
                searched += 1
    assert searched >= 5


@pytest.mark.parametrize("maxiter", [0, 1, 7, 300])
@pytest.mark.parametrize(
    "text", ["x^2 + 1", "x^2 + y^2 + 1; x - y", "x - 1; x - 2", "x*y - 1; x*y"]
)
def test_with_no_root_it_fails_and_ends_at_the_best_point_seen(text, maxiter):
    system = parse(text)
    result = deepest_descent(system, [3.0] * len(system.variables), maxiter=maxiter)
    assert result.status is Status.MAX_ITERATIONS
    assert result.nit == result.njev == maxiter
    np.testing.assert_array_equal(result.x, result.trace[-1].x)
    assert np.abs(result.fun).max() == min(np.abs(step.fun).max() for step in result.trace)


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("x^3 - 2*x + 2", [0]),  # Newton's method cycles.
        ("x^2 - 4", [0]),  # The derivative vanishes.
        ("(x - 1)^6", [50]),
        ("x^60 - 2", [1e-3]),
        ("x^60 - 2", [1e4]),
        ("x^2 + y^2 - 1; x*y - 0.25", [0, 0]),
        ("x^2 + y^2 - 5; x*y - 2", [3, 3]),  # No root is on the plane of symmetry.
        ("x^2 + y^2 - 4; x^2 - y^2 - 1", [1, 0]),
        ("x^2; y^3 - x", [2, 5]),  # A singular root.
        ("x + 10*y; z - w; (y - 2*z)^2; (x - w)^2", [3, -1, 0, 1]),
        ("x + y - 1; 2*x + 2*y - 2", [5, 7]),  # Singular everywhere.
        ("x^2 + y^2 + z^2 - 1", [4, 5, 6]),
        ("x^2 + y^2 - 25; x*y - 12; x - y - 1", [-9, 8]),
        ("1e-6*x^2 - 1e6; 1e12*y^2 - 1e-6*x", [1, 1]),
        ("x^3 - y; x + y - 2", [1e90, -1e90]),
    ],
)
def test_awkward_systems_are_solved(text, start):
    system = parse(text)
    result = deepest_descent(system, start)
    assert result.success
    assert np.abs(system(result.x)).max() < 1.1e-8


@pytest.mark.parametrize(
    "text",
    [
        "(x^2 + 1) * (x - 100); y - x",
        "(x^2 + 1) * (x - 1000); y^2 - x",
        "(x^2 + 1)^4 * (x - 8); y - x",
        "(x^2 + 1) * (x - 30); (y^2 + 1) * (y + 40); (z^2 + 1) * (z - 50)",
    ],
)
def test_a_root_in_a_narrow_valley_beyond_a_distant_crest_is_found(text):
    system = parse(text)
    assert deepest_descent_many(system, shell_starts(len(system.variables), 30)).success.all()


def test_a_step_into_overflow_is_shortened():
    result = deepest_descent(parse("x^100 + 1"), [1000.0], maxiter=400)
    assert all(np.isfinite(step.fun).all() for step in result.trace)
    assert result.fun[0] == pytest.approx(1.0)


def test_a_root_needs_no_step_and_an_overflow_gets_none():
    runs = deepest_descent_many(parse("x^3 - 8"), [[2.0], [1e200], [5.0]], workers=1)
    assert runs.status.tolist() == [Status.CONVERGED, Status.NOT_FINITE, Status.CONVERGED]
    assert runs.nit[:2].tolist() == [0, 0]


def test_a_run_does_not_depend_on_the_runs_before_it():
    system, starts = load("monfroy"), shell_starts(3, 20)
    together = deepest_descent_many(system, starts, workers=2)
    np.testing.assert_array_equal(together.x, [deepest_descent(system, x).x for x in starts])


@pytest.mark.parametrize(
    ("name", "ingredient"),
    [("monfroy", "climbs"), ("stewgou40", "damping"), ("reimer5", "line_search")],
)
def test_an_ingredient_earns_its_place(name, ingredient):
    system = load(name)
    starts = shell_starts(len(system.variables), 60)
    without = success_rate(system, starts, Ingredients(**{ingredient: False}))
    assert success_rate(system, starts, Ingredients()) > without + 0.1
