import numpy as np
import pytest
from numpy.polynomial import Polynomial

from optbook.polynomial.best.scan import SCAN_COUNT, deepest_valley


def scan(lines):
    lines = np.array(lines, dtype=float)
    return deepest_valley(lines, np.zeros(2 * lines.shape[1]), np.zeros(SCAN_COUNT))


@pytest.mark.parametrize("degree", [1, 2, 3, 5, 8])
def test_it_nearly_always_finds_the_minimum_that_eigenvalues_give(degree):
    rng, found = np.random.default_rng(degree), 0
    for _ in range(200):
        lines = rng.normal(size=(3, degree + 1))
        squares = sum(Polynomial(line) ** 2 for line in lines)
        least, t = squares(squares.deriv().roots().real).min(), scan(lines)
        assert squares(t) <= min(squares(t - 1e-3), squares(t + 1e-3))
        found += squares(t) <= least * (1 + 1e-6)
    assert found >= 196


@pytest.mark.parametrize("root", [0.0, 1e-12, -0.03, 1.0, -20.0, 15.0, 1e9, -1e9])
@pytest.mark.parametrize("scale", [1e-30, 1.0, 1e250])
def test_a_root_is_found_at_any_distance_and_scale(root, scale):
    # Beyond the last point, a crest such as this factor's would hide the root.
    line = Polynomial([-root, 1]) * Polynomial([1, 0, 0.1] if abs(root) < 25 else [1])
    assert scan([scale * line.coef]) == pytest.approx(root, rel=1e-5, abs=1e-20)


def test_the_deeper_of_two_valleys_wins_although_it_is_further():
    assert scan([Polynomial.fromroots([0.5, -4]).coef, [0.4, 0.1, 0]]) == pytest.approx(-4)


@pytest.mark.parametrize("line", [[0, 0, 0], [3, 0, 0], [1, np.inf, 1], [np.nan, 1, 1]])
def test_a_line_with_nothing_to_find_gives_no_step(line):
    assert scan([line]) == 0.0
