"""The interval arithmetic, the predictor, and the guards against lost paths."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from optbook import PolynomialSystem, real_roots
from optbook.polynomial.homotopy import discs, paths
from optbook.polynomial.homotopy.endgame import ARRIVED, DIVERGED, settle
from optbook.polynomial.homotopy.equations import Equations, last_places
from optbook.polynomial.homotopy.grouping import group
from optbook.polynomial.homotopy.krawczyk import krawczyk, make_enclosures
from optbook.polynomial.homotopy.recentring import prove_recentred
from optbook.polynomial.homotopy.start import join, total_degree_start
from optbook.polynomial.homotopy.tracking import ORDER, make_scratch
from optbook.problems.polynomial_systems import load


def equations_of(text):
    system = PolynomialSystem.parse(text)
    return Equations(system.coefficients + 0j, system.exponents.copy(), system.offsets.copy())


def plain_proof(equations, centre, radius):
    work = make_enclosures(len(centre))
    return krawczyk(equations, last_places(equations), centre, radius, work)


def test_discs_hold_the_exact_results():
    rng = np.random.default_rng(0)
    for _ in range(500):
        centres = (rng.normal(size=(2, 2)) * 10.0 ** rng.integers(-170, 150, (2, 1))) @ [1, 1j]
        a, b = ((complex(z), abs(z) * float(rng.choice([0, 1e-16, 0.5]))) for z in centres)
        # Members on the very edge, by way of the 3-4-5 triangle.
        (p, q), (r, s) = (
            (Fraction(z.real) + Fraction(e) * 3 / 5, Fraction(z.imag) + Fraction(e) * 4 / 5)
            for z, e in (a, b)
        )
        for operation, (real, imag) in {
            discs.add: (p + r, q + s),
            discs.multiply: (p * r - q * s, p * s + q * r),
        }.items():
            centre, radius = operation(a, b)
            gap = (real - Fraction(centre.real)) ** 2 + (imag - Fraction(centre.imag)) ** 2
            assert gap <= Fraction(radius) ** 2


@pytest.mark.parametrize("prove", [plain_proof, prove_recentred])
def test_a_proved_box_holds_the_root_however_poor_its_centre(prove):
    equations, proofs = equations_of("x^2 + y^2 = 25; x*y = 12"), 0
    roots, rng = np.array([[3, 4], [4, 3], [-3, -4], [-4, -3]]), np.random.default_rng(1)
    for distance in np.geomspace(1e-15, 3, 60):
        centre, radius = roots[0] + distance * (rng.normal(size=(2, 2)) @ [1, 1j]), np.zeros(2)
        if prove(equations, centre, radius):
            proofs += 1
            assert (abs(roots - centre) <= radius).all(axis=1).sum() == 1
    assert 40 < proofs < 60


@pytest.mark.parametrize("prove", [plain_proof, prove_recentred])
@pytest.mark.parametrize(
    ("text", "centre"),
    [
        ("(x - 1)^2", [1 + 1e-9]),
        ("(x - 1)^2", [1 + 2e-8]),
        ("(x - 1)^3", [1 + 1e-5]),
        ("x^2", [0]),
        ("x^2 + 1", [1e-3]),
        ("x^3 - 1", [1e200]),
        ("x - 1", [np.nan]),
        ("x - y; 2*x - 2*y", [1, 1]),
    ],
)
def test_nothing_is_proved_where_there_is_no_regular_root(prove, text, centre):
    with np.errstate(all="ignore"):
        assert not prove(equations_of(text), np.array(centre, complex), np.zeros(len(centre)))


def test_groups_are_the_connected_components_of_touching_boxes():
    rng = np.random.default_rng(2)
    centres, radii = rng.normal(size=(300, 2, 2)) @ [1, 1j], rng.random((300, 2)) / 2
    touch = (abs(centres[:, None] - centres) <= 1.001 * (radii[:, None] + radii)).all(axis=2)
    count, components = connected_components(touch)
    firsts = np.unique(components, return_index=True)[1]
    assert 10 < count < 290
    assert np.array_equal(group(centres, radii), firsts[components])


def test_the_series_is_that_of_the_exact_path():
    target = equations_of("x^2 - 3")
    start, starts = total_degree_start(target.degrees, np.random.default_rng(3))
    homotopy = join(target, start)
    x, work = starts[0].copy(), make_scratch(homotopy)
    settle(homotopy, x, 2.0, work)
    square, constant, linear = map(complex, homotopy.coefficients[2:])

    def log_x(s):
        t = mpmath.exp(s)
        root = mpmath.findroot(
            lambda z: z**2 - 3 + t * (square * z**2 + linear * z + constant), complex(x[0])
        )
        return mpmath.log(root)

    exact = [complex(c) for c in mpmath.taylor(log_x, 2, ORDER)]
    np.testing.assert_allclose(work.series[1:, 0], exact[1:], rtol=1e-7)


def sabotage(monkeypatch, damage, tolerances):
    """Let ``damage`` alter the end of each path that is followed at one of these tolerances."""
    follow = paths.follow

    def faulty(homotopy, x, tolerance, trail, work):
        ending, *rest = follow(homotopy, x, tolerance, trail, work)
        return (damage(x) if tolerance in tolerances else ending), *rest

    monkeypatch.setattr(paths, "follow", faulty)


def jump_to_the_right(x):
    x[:] = abs(x)
    return ARRIVED


def test_a_jump_is_noticed_and_mended(monkeypatch):
    sabotage(monkeypatch, jump_to_the_right, paths._TOLERANCES[:1])
    result = real_roots(PolynomialSystem.parse("x^2 - 4"))
    np.testing.assert_allclose(result.x, [[-2], [2]])
    assert [path.attempts for path in result.paths] == [2, 2] and result.complete


def test_a_jump_that_cannot_be_mended_is_a_failure(monkeypatch):
    sabotage(monkeypatch, jump_to_the_right, paths._TOLERANCES)
    result = real_roots(PolynomialSystem.parse("x^2 - 4"))
    assert len(result.x) == 1 and result.counts["failed"] == 1 and not result.complete


def test_a_root_lost_to_infinity_is_betrayed_by_its_conjugate(monkeypatch):
    sabotage(monkeypatch, lambda x: DIVERGED if x[0].imag > 0 else ARRIVED, paths._TOLERANCES)
    result = real_roots(PolynomialSystem.parse("x^2 + 4"))
    assert not result.complete and "conjugate" in result.message


def test_the_corrector_alone_keeps_reckless_steps_on_their_paths(monkeypatch):
    monkeypatch.setattr(paths, "_TOLERANCES", (1e3,))
    result = real_roots(load("katsura6"))
    assert len(result.x) == 32 and result.completeness == "proved"
