"""Whole answers, against roots that are constructed, published or found by SymPy."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
import sympy

from optbook import PolynomialSystem, real_roots
from optbook.polynomial.homotopy import Completeness, Outcome, TooManyPaths, count_paths
from optbook.problems.polynomial_systems import known_real_roots, load


def solve(text, **options):
    return real_roots(PolynomialSystem.parse(text), **options)


def assert_encloses(result, exact):
    """Each exact root lies in exactly one proved box, in rational arithmetic."""
    assert len(result.x) == len(exact) and result.certified.all()
    for root in exact:
        inside = [
            all(
                abs(Fraction(c) - Fraction(str(v))) <= Fraction(r)
                for c, r, v in zip(centre, radius, root, strict=True)
            )
            for centre, radius in zip(result.x, result.radius, strict=True)
        ]
        assert sum(inside) == 1


def test_a_circle_and_a_line():
    result = solve("x^2 + y^2 = 25; x - y = 1")
    assert_encloses(result, [(-3, -4), (4, 3)])
    assert result.x[0, 0] < result.x[1, 0]
    assert result.radius.max() < 1e-12
    assert result.completeness is Completeness.PROVED
    assert sorted(path.root for path in result.paths) == [0, 1]


def test_the_proof_is_of_the_typed_decimals():
    assert_encloses(solve("(x - 0.1)*(x - 0.3); 3 y = x"), [("0.1", "1/30"), ("0.3", "0.1")])


@pytest.mark.parametrize("seed", range(8))
def test_random_systems_agree_with_exact_elimination(seed):
    rng = np.random.default_rng(seed)
    x, y = sympy.symbols("x y")
    f, g = (
        sum(int(rng.integers(-9, 10)) * x**i * y**j for i in range(d + 1) for j in range(d + 1 - i))
        for d in (3, 2)
    )
    line, eliminant = sympy.groebner([f, g], x, y, order="lex")
    [x_of_y] = sympy.solve(line, x)
    values = [root.evalf(60) for root in sympy.Poly(eliminant).real_roots()]
    result = real_roots(PolynomialSystem.from_sympy([f, g], [x, y]))
    assert_encloses(result, [(x_of_y.subs(y, value), value) for value in values])
    assert result.complete


@pytest.mark.parametrize("seed", range(25))
def test_constructed_roots_with_multiplicities_and_bad_scaling(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 4))
    matrix = np.zeros((n, n))
    while abs(np.linalg.det(matrix)) < 0.5:
        matrix = rng.integers(-3, 4, (n, n))
    units = 10.0 ** rng.integers(-6, 7, n)
    equations, factors = [], []
    for row in matrix:
        form = " + ".join(f"({a})*{units[j]:g}*x{j}" for j, a in enumerate(row))
        pairs = [(a, rng.choice([1, 1, 2])) for a in rng.choice(range(-9, 10), 2, replace=False)]
        equations.append("*".join(f"({form} - ({a}))^{power}" for a, power in pairs))
        factors.append(pairs)
    result = solve(f"! {' '.join(f'x{j}' for j in range(n))}\n{';'.join(equations)}")

    assert result.complete and len(result.x) == 2**n
    for choice in itertools.product(*factors):
        values, powers = zip(*choice, strict=True)
        [row] = np.flatnonzero(
            abs(result.x * units - np.linalg.solve(matrix, values)).max(axis=1) < 1e-5
        )
        assert result.multiplicity[row] == np.prod(powers)
        assert result.certified[row] == (np.prod(powers) == 1)


@pytest.mark.parametrize(
    "name", [name for name in known_real_roots() if load(name).bezout_number <= 330]
)
def test_published_counts(name):
    system = load(name)
    result = real_roots(system)
    assert len(result.x) == known_real_roots()[name]
    assert result.certified.all() and result.complete
    assert sum(result.counts.values()) == system.bezout_number


def test_cyclic_five_has_its_seventy_complex_roots():
    result = real_roots(load("cyclic5"))
    assert (result.counts["regular"], result.counts["infinite"], len(result.x)) == (70, 50, 10)
    assert result.completeness is Completeness.SUPPORTED


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("*".join(f"(x - {k})" for k in range(1, 14)), [[k] for k in range(1, 14)]),
        ("(x - 1)*(x - 1.000001)", [[1], ["1.000001"]]),
        ("(x - 1e-9)*(x - 1)*(x - 1e12)", [["1e-9"], [1], [10**12]]),
        ("x*(x - 1e-15)*(x - 1)", [[0], ["1e-15"], [1]]),
        ("1e-200*x^2 - 1e100", [[-(10**150)], [10**150]]),
        ("x*y = 1; x = 1e-20", [["1e-20", 10**20]]),
        ("x - y = 1; x - 1.000000001*y = 2", [[1 - 10**9, -(10**9)]]),
        ("x^200 - 1", [[-1], [1]]),
    ],
)
def test_hard_regular_roots_are_proved(text, exact):
    result = solve(text)
    assert_encloses(result, exact)
    assert result.complete


def test_roots_beyond_double_precision_are_not_passed_off_as_complete():
    result = solve("*".join(f"(x - {k})" for k in range(1, 23)))
    assert result.completeness is Completeness.NOT_ESTABLISHED
    assert "may be incomplete" in result.message
    for x, radius in zip(result.x[result.certified], result.radius[result.certified], strict=True):
        assert abs(x - x.round()) <= radius


@pytest.mark.parametrize("text", ["x^2 + 1", "(x - 1)^2 + 1e-12", "x^2 - i", "! x y\nx - 1; 3"])
def test_no_real_roots_by_proof(text):
    result = solve(text)
    assert result.x.shape == (0, len(result.variables))
    assert result.completeness is Completeness.PROVED


@pytest.mark.parametrize("text", ["x - y = 1; x - y = 2", "x^2 + y^2 = 1; x^2 + y^2 = 4"])
def test_every_path_of_an_inconsistent_system_diverges(text):
    result = solve(text)
    assert {path.outcome for path in result.paths} == {Outcome.INFINITE}
    assert result.completeness is Completeness.SUPPORTED


@pytest.mark.parametrize(
    ("text", "root", "multiplicity"),
    [
        ("(x - 1)^3", [1], 3),
        ("(x - 1)^6", [1], 6),
        ("x^40", [0], 40),
        ("x^2 + y^2 = 1; y = 1", [0, 1], 2),
        ("29/16*x^3 - 2*x*y; y - x^2", [0, 0], 3),  # Griewank and Osborne: Newton diverges.
        ("x + 10*y; z - w; (y - 2*z)^2; (x - w)^2", [0, 0, 0, 0], 4),  # Powell's.
    ],
)
def test_a_singular_root_is_found_once_and_not_proved(text, root, multiplicity):
    result = solve(text)
    np.testing.assert_allclose(result.x, [root], atol=1e-8)
    assert result.multiplicity.tolist() == [multiplicity]
    assert not result.certified.any() and np.isnan(result.radius).all()
    assert result.completeness is Completeness.SUPPORTED
    assert "only found" in result.message


def test_a_singular_root_whose_good_circles_lie_in_a_narrow_band_is_found():
    system, root = load("cohn3"), [0, 0, 2160, 1]
    assert not system(root).any()  # Exact, since every term is a small enough integer.
    result = real_roots(system)
    assert np.isclose(result.x, root, atol=1e-5).all(axis=1).sum() == 1


@pytest.mark.parametrize(
    ("text", "isolated"),
    [
        ("(x^2 + y^2 - 1)*(x - 3); (x^2 + y^2 - 1)*(y - 2)", [[3, 2]]),
        ("(x^2 + y^2 - 1)^2*(x - 3); (x^2 + y^2 - 1)^2*(y - 2)", [[3, 2]]),
        ("(x - 1)*(x - 3); (x - 1)*(y + x); y - 2 + (x - 1)*z", [[3, -3, 2.5]]),
        ("! x y z\nx - 1; 2*x - 2; y - 2", []),
        ("x*y; x*(y - 1); x*(x + y)", []),
        ("x^2 + y^2 + z^2 = 1; x + y + z", []),
        ("x^2 - 1; y - y", []),
        ("x - x", []),
    ],
)
def test_a_curve_is_reported_as_one(text, isolated):
    system = PolynomialSystem.parse(text)
    result = real_roots(system)
    np.testing.assert_allclose(result.x, np.reshape(isolated, (-1, len(system.variables))))
    assert result.certified.all() and not result.complete
    assert len(result.curve_points) > 0
    assert max(abs(system(point)).max() for point in result.curve_points) < 1e-8


def test_a_curve_with_no_real_point():
    result = solve("x^2 + y^2 + 1")
    assert result.counts["curve"] == 2 and len(result.curve_points) == 0 and not result.complete


def test_more_equations_than_variables():
    result = solve("x^2 = 1; y^2 = 1; x = y")
    np.testing.assert_allclose(result.x, [[-1, -1], [1, 1]])
    assert not result.certified.any() and result.counts["extraneous"] == 2
    assert result.completeness is Completeness.SUPPORTED
    assert len(solve("x = 1; x = 1.000000001").x) == 0


def test_a_zero_equation_is_ignored():
    assert_encloses(solve("x - x; x^2 - 4"), [[-2], [2]])


def test_a_real_root_of_a_complex_system_is_only_found():
    result = solve("(x - 2)*(x - i)")
    np.testing.assert_allclose(result.x, [[2]])
    assert not result.certified.any() and result.completeness is Completeness.SUPPORTED


def test_workers_do_not_change_the_answer_and_the_seed_changes_only_the_paths():
    system = load("caprasse")
    one, three = (real_roots(system, workers=workers) for workers in (1, 3))
    assert np.array_equal([p.x for p in one.paths], [p.x for p in three.paths])
    assert np.array_equal(one.x, three.x) and repr(one) == repr(three)
    other = real_roots(system, seed=7)
    np.testing.assert_allclose(other.x, one.x, atol=1e-10)
    assert [p.steps for p in other.paths] != [p.steps for p in one.paths]


def test_recorded_paths_run_from_the_start_to_their_ends():
    result = solve("x*y = 2; x^2 - x*y = 7", record=True)
    assert result.counts["infinite"] == 2
    for path in result.paths:
        assert path.points.shape == (len(path.tau), 2)
        assert path.tau[0] > 0.95 and (np.diff(path.tau) < 0).all()
        if path.outcome is Outcome.INFINITE:
            assert abs(path.points[-1]).max() > 1e6
        else:
            assert path.tau[-1] == 0 and np.array_equal(path.points[-1], result.x[path.root])
    assert solve("x^2 = 2").paths[0].points is None


def test_progress_counts_each_path_once():
    done = []
    real_roots(load("noon3"), progress=done.append)
    assert sum(done) == 27


def test_too_many_paths_are_refused_with_an_offer():
    system = PolynomialSystem.parse(";".join(f"x{k}^9 - 1" for k in range(30)))
    assert count_paths(system) == 9**30
    with pytest.raises(TooManyPaths, match="100,000.*deepest_descent_many"):
        real_roots(system)
    with pytest.raises(TooManyPaths, match="takes 4 paths"):
        real_roots(load("mickey"), max_paths=3)


@pytest.mark.parametrize(
    ("system", "options", "word"),
    [
        ("x^2 - 1", {}, "system"),
        (load("mickey"), {"workers": 0}, "workers"),
        (load("mickey"), {"max_paths": 2.5}, "max_paths"),
        (load("mickey"), {"seed": -1}, "seed"),
        (load("mickey"), {"progress": True}, "progress"),
        (load("cyclic7"), {"record": True}, "record"),
        (PolynomialSystem.parse("1e-300*x - 1e300"), {}, "double precision"),
    ],
)
def test_a_wrong_argument_is_named(system, options, word):
    with pytest.raises(ValueError, match=word):
        real_roots(system, **options)
