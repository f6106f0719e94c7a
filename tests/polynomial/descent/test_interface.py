"""What the two public solvers promise, for every method."""

import _thread
import threading
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from optbook import PolynomialSystem, Status, deepest_descent, deepest_descent_many
from optbook.experiments.starts import shell_starts
from optbook.polynomial.descent import METHODS
from optbook.polynomial.descent.workers import run_in_blocks
from optbook.problems.polynomial_systems import load

parse = PolynomialSystem.parse
MICKEY = load("mickey")
every_method = pytest.mark.parametrize("method", METHODS)


@every_method
def test_the_trace_tells_the_truth(method):
    system, order = load("noon3"), 2 if method.endswith("E") else np.inf
    for start in shell_starts(3, 3):
        result = deepest_descent(system, start, method=method, maxiter=30)
        assert len(result.trace) == result.nit + 1 <= result.nfev
        assert_array_equal(result.trace[0].x, start)
        assert_array_equal(result.trace[-1].x, result.x)
        assert result.success == (abs(system(result.x)).max() < 1e-8)
        for old, new in pairwise(result.trace):
            assert_array_equal(new.x, old.x + new.t * new.direction)
            assert_allclose(new.fun, system(new.x), atol=1e-10)
            depth = np.linalg.norm(new.fun, order)
            assert depth <= np.linalg.norm(old.fun, order)
            for t in new.t * np.array([-3, -1, 0.5, 0.99, 1.01, 2, 10]):
                assert depth <= np.linalg.norm(system(old.x + t * new.direction), order) + 1e-12


@every_method
def test_many_starts_equal_single_runs_for_any_number_of_workers(method):
    system, starts = load("noon3"), shell_starts(3, 12)
    kept = starts.copy()
    singles = [deepest_descent(system, start, method=method, maxiter=20) for start in starts]
    for workers in (1, 3):
        runs = deepest_descent_many(system, starts, method=method, workers=workers, maxiter=20)
        for field in ("x", "fun", "success", "status", "nit", "nfev", "njev"):
            assert_array_equal(getattr(runs, field), [getattr(one, field) for one in singles])
    assert_array_equal(starts, kept)


@every_method
def test_edge_cases(method):
    def run(text, x0, **options):
        return deepest_descent(parse(text), x0, method=method, **options)

    assert run("x - 1; y - 2", (1, 2)).nit == 0
    assert run("x^2 - 2", 5).x == pytest.approx(2**0.5)
    assert run("x^2 - 2", 5, maxiter=0).status is Status.MAX_ITERATIONS
    for hopeless in (run("x^2 + y^2 + 1; x - y", [1, 2]), run("x^2 + 1", 0)):
        assert not hopeless.success
        assert "max|F|" in hopeless.message
    assert np.isfinite(run("x^9 - y; x y^9 - 1", [1e25, -1e20], maxiter=20).fun).all()
    assert run("x^2 + y^2 - 4", [3, 1]).success
    with pytest.raises(ValueError, match="overflows at x0"):
        run("x^9 - 1", 1e100)


def test_a_residual_that_vanishes_by_luck_is_no_success():
    system = load("rbpl24")  # Its terms are so large that the last digit of F is far above tol.
    runs = deepest_descent_many(system, shell_starts(9, 60), method="NWT-E")
    assert all(abs(system(x)).max() < 1e-8 for x in runs.x[runs.success])
    result = deepest_descent(parse("1e20 x^2 - 2e20"), 1, method="NWT-E")
    assert not result.success
    assert "rounding error" in result.message


@pytest.mark.parametrize("text", ["(x - 1e4)^4 + 2", "(x - 1e4)^4 + 2; y - x"])
def test_luck_in_two_orders_of_summation_is_no_success_either(text):
    system = parse(text)
    runs = deepest_descent_many(system, shell_starts(len(system.variables), 60))
    assert not runs.success.any()
    assert (abs(runs.fun).max(axis=1) >= 1e-8).all()


def test_a_success_far_from_the_start_comes_with_a_caution():
    runs = [deepest_descent(parse("x y - 1; x"), start) for start in shell_starts(2, 30)]
    far = [run for run in runs if run.success]  # The system has no root.
    assert far and all("infinity" in run.message for run in far)
    assert "infinity" not in deepest_descent(parse("x^2 - 1e6"), 1).message


def test_a_success_that_is_lost_in_rounding_comes_with_a_caution():
    runs = [deepest_descent(parse("x^2 - y^2 + 1; x - y"), 1e3 * x) for x in shell_starts(2, 30)]
    lucky = [run for run in runs if run.success]  # The system has no root.
    assert lucky and all(" But " in run.message for run in lucky)


def test_more_equations_than_variables():
    result = deepest_descent(parse("x^2 + y^2 - 5; x y - 2; x - y - 1"), [3, 0.5], method="NWT-E")
    assert_allclose(result.x, [2, 1])


def test_the_stated_rule_gives_up_where_the_patient_one_goes_on():
    system, starts = load("morgan"), shell_starts(2, 200)
    patient = deepest_descent_many(system, starts, method="NWT-E")
    stated = deepest_descent_many(system, starts, method="NWT-E", stopping="stated")
    assert (stated.nit <= patient.nit).all()
    assert stated.success.sum() < patient.success.sum()
    assert (stated.status == Status.SMALL_STEP).any()


def test_the_stated_rule_notices_a_drift():
    valley = parse("x y - 1; y; 0 x + 1")  # The residual falls for ever, but only towards 1.
    stated = deepest_descent(valley, [50, 1], method="KO-E", stopping="stated", maxiter=5000)
    assert stated.status is Status.DIVERGED


def test_without_the_fallback_newton_is_never_used():
    for method, move in (("GN-E", "gradient"), ("GS-E", "gauss-seidel")):
        pure = deepest_descent(MICKEY, [3, 2], method=method, newton_fallback=False)
        assert {step.move for step in pure.trace[1:]} == {move}
        assert deepest_descent(MICKEY, [3, 2], method=method).trace[-1].move == "newton"


def test_a_sweep_solves_the_worst_equation_for_its_steepest_variable():
    # At 0 the second equation is worse, and steeper in y: y = 2. Then the first gives x = -1/4.
    result = deepest_descent(parse("4x + y - 1; x + 5y - 10"), [0, 0], method="GS-E")
    assert_allclose(result.trace[1].direction, [-0.25, 2])


def test_a_long_run_keeps_its_whole_trace():
    system = parse("x + y - 1; x + 1.01 y")
    result = deepest_descent(system, [0, 0], method="KO-E", maxiter=3000)
    assert len(result.trace) == result.nit + 1 == 3001
    assert_array_equal(result.trace[-1].x, result.x)


@pytest.mark.parametrize("method", ["NWT-E", "BGN-M"])
def test_complex_roots(method):
    result = deepest_descent(MICKEY, [-3 + 1j, 0.2 + 1j], method=method, domain="complex")
    x = -1 - 5**0.5
    assert_allclose(result.x, [x, 1j * (-x / 2) ** 0.5], atol=1e-8)
    assert_allclose(result.trace[1].fun, MICKEY(result.trace[1].x), atol=1e-12)
    runs = deepest_descent_many(parse("z^2 - 2i"), [3, -2j - 1], method=method, domain="complex")
    assert_allclose(runs.x**2, 2j, atol=1e-8)


def test_no_starts_and_a_start_that_overflows():
    assert deepest_descent_many(MICKEY, [], method="NWT-E").x.shape == (0, 2)
    runs = deepest_descent_many(MICKEY, [[1e200, 1], [1, 1]], method="NWT-E")
    assert runs.status.tolist() == [Status.NOT_FINITE, Status.CONVERGED]
    assert repr(runs) == "DescentResults(2 starts, 1 CONVERGED, 1 NOT_FINITE)"


def test_progress_adds_up_in_the_calling_thread():
    calls = []

    def progress(count):
        calls.append((count, threading.get_ident()))

    deepest_descent_many(MICKEY, shell_starts(2, 500), method="NWT-E", workers=3, progress=progress)
    counts, threads = zip(*calls, strict=True)
    assert sum(counts) == 500
    assert set(threads) == {threading.get_ident()}


def test_ctrl_c_stops_every_worker():
    before, done = threading.active_count(), []

    def progress(count):
        done.append(count)
        _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        deepest_descent_many(
            load("noon5"), shell_starts(5, 30000), method="KO-E", workers=2, progress=progress
        )
    assert sum(done) < 30000
    assert threading.active_count() == before


@pytest.mark.parametrize("workers", [1, 2, 5])
@pytest.mark.parametrize("total", [0, 1, 7, 1000, 100_003])
def test_blocks_cover_each_row_once(total, workers):
    blocks = []
    run_in_blocks(blocks.append, total, workers, None)
    rows = sorted(row for block in blocks for row in range(block.start, block.stop))
    assert rows == list(range(total))


def test_an_error_in_another_thread_reaches_the_caller():
    failed = threading.Event()

    def run(rows):
        if threading.current_thread() is threading.main_thread():
            failed.wait(30)
        else:
            failed.set()
            raise MemoryError

    with pytest.raises(MemoryError):
        run_in_blocks(run, 100, 2, None)


@pytest.mark.parametrize(
    "wrong",
    [
        {"system": "x^2 - 1"},
        {"system": parse("x + i; y")},
        {"x0": [1, 2, 3]},
        {"x0": [1, np.nan]},
        {"x0": [1j, 1]},
        {"x0": "1 2"},
        {"method": "LP-E"},
        {"tol": 0},
        {"maxiter": -1},
        {"stopping": "never"},
        {"newton_fallback": "no"},
        {"domain": "C"},
    ],
)
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        deepest_descent(**{"system": MICKEY, "x0": [1, 1], "method": "NWT-E", **wrong})


@pytest.mark.parametrize(
    "wrong",
    [
        {"starts": [1, 2]},
        {"starts": [[1, 2], [3]]},
        {"starts": [[1, 2], [np.inf, 0]]},
        {"workers": 0},
        {"progress": True},
    ],
)
def test_a_wrong_argument_for_many_starts_is_named(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        deepest_descent_many(MICKEY, **{"starts": [[1, 1]], "method": "NWT-E", **wrong})
