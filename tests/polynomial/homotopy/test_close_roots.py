"""Roots that are so close, tiny or huge that rounding could merge or lose them."""

import itertools

import numpy as np
import pytest

from optbook import PolynomialSystem, real_roots
from optbook.problems.polynomial_systems import load


def solve(text, **options):
    return real_roots(PolynomialSystem.parse(text), **options)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("text", "roots"),
    [
        ("(x - 10)^10 + 1", []),
        ("(x - 20)^8 + 1", []),
        ("(x - 10)^10 - 1", [9, 11]),
        ("(x - 1000)^4 - 1", [999, 1001]),
        ("(x - 200)^5 - 1", [201]),
        ("(x + y) * (x + y - 1) * (x + y - 2); x - y - 1e5", [50_000, 50_000.5, 50_001]),
        ("(x - 1)^4 + y^4; (y - 0.0001)^2", []),
        ("(x - 1)^8 - y^8; y - 0.0001", [0.9999, 1.0001]),
        ("(x - 1)^3 * (x - 1.001)", [1, 1.001]),
        ("(x - 1)^3 * (x - 1.00001)", [1, 1.00001]),
    ],
)
def test_a_cluster_is_not_taken_for_a_multiple_root_at_its_centre(text, roots, seed):
    np.testing.assert_allclose(solve(text, seed=seed).x[:, 0], roots, rtol=1e-6)


@pytest.mark.parametrize(
    ("text", "root", "multiplicity"),
    [
        ("(x - 0.1)^3", 0.1, 3),
        ("(x - 1/3)^4", 1 / 3, 4),
        ("(x - 1/7)^2 * (x - 15/7)^2", 1 / 7, 2),
        ("(x^2 - 2)^3; y^2 - x", 2**0.5, 3),
        ("x^2 - 2.82842712474619 x + 2", 2**0.5, 2),
        ("(x - 1)^2 * (x - i)", 1, 2),
    ],
)
def test_a_multiple_root_is_not_split_by_the_rounding_of_its_coefficients(text, root, multiplicity):
    result = solve(text)
    assert result.complete
    assert result.x[0, 0] == pytest.approx(root, abs=1e-9)
    assert set(result.multiplicity) == {multiplicity}


def test_a_multiple_root_that_long_coefficients_blur_is_listed_with_a_doubt():
    result = solve(f"(x - {np.pi!r})^4")
    np.testing.assert_allclose(result.x, [[np.pi]])
    assert not result.complete


def test_a_centre_that_is_no_root_leaves_a_doubt_when_there_are_too_many_equations():
    assert not solve("(x - 10)^10 + 1; y; 2 y").complete
    assert solve("(x - 10)^2; y; 2 y").complete


@pytest.mark.parametrize("seed", range(40))
def test_a_complete_list_of_a_product_of_lines_has_every_root(seed):
    rng = np.random.default_rng(seed)
    constants = [f"{a}e{power}" for a, power in itertools.product([-7, -1, 2, 9], range(-3, 5))]
    equations = [
        "*".join(f"({form} - ({c}))" for c in rng.choice(constants, 3, replace=False))
        for form in ("x + y", "x - 2 y")
    ]
    result = solve(";".join(equations))
    assert len(result.x) == 9 or not result.complete


def test_the_close_pairs_of_rose_are_proved_apart():
    result = real_roots(load("rose"))
    assert len(result.x) == 20 and result.certified.all()


@pytest.mark.parametrize("power", [30, 60, 70, 80])
def test_a_root_that_scaling_makes_tiny_keeps_its_digits(power):
    result = solve(f"1e-{power} x^2 + x - 1")
    np.testing.assert_allclose(result.x[:, 0], [-(10.0**power), 1], rtol=1e-12)
    assert "to within" not in str(result)


def test_the_table_says_when_fewer_digits_are_proved_than_it_shows():
    assert "proved, to within" in str(solve("(x - 200)^5 - 1"))


def test_one_polynomial_has_no_root_at_infinity():
    result = solve("(x - 1e-40) * (x - 1) * (x - 1e40)")
    np.testing.assert_allclose(result.x[:, 0], [1e-40, 1, 1e40], rtol=1e-12)
