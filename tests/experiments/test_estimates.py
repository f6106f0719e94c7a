import math

import numpy as np
import pytest
from scipy import stats

from optbook.experiments import (
    Measurement,
    Results,
    Settings,
    mcnemar,
    mean_rate,
    mutual_index,
    performance_profiles,
    rank_index,
    rate_interval,
)


def measured(*shells, n=2):
    flags = tuple(np.array(shell, bool) for shell in shells)
    return Measurement(
        n=n, digest="h", shells=flags, iterations_solved=6, iterations_failed=4, cpu_seconds=2.0
    )


def results_of(measurements):
    return Results(settings=Settings(), measurements=measurements)


@pytest.mark.parametrize(("solved", "starts"), [(0, 10), (10, 10), (7, 30), (2999, 3000), (1, 1)])
@pytest.mark.parametrize("confidence", [0.95, 0.8])
def test_a_rate_has_wilsons_interval(solved, starts, confidence):
    peer = stats.binomtest(solved, starts).proportion_ci(confidence, "wilson")
    estimate = rate_interval(solved, starts, confidence=confidence)
    assert estimate == pytest.approx(100 * np.array([solved / starts, *peer]), abs=1e-9)


@pytest.mark.parametrize("shared", [True, False])
def test_the_interval_of_a_mean_covers_the_truth_as_often_as_it_claims(shared):
    generator, truth, covered = np.random.default_rng(1), np.linspace(0.3, 0.9, 8), 0
    for _ in range(400):
        draws = generator.random((1 if shared else 8, 60))
        rows = draws < truth[:, None]
        results = results_of({(str(k), "a"): measured(row) for k, row in enumerate(rows)})
        _, low, high = mean_rate(results, "a")
        covered += low <= 100 * truth.mean() <= high
    assert 0.92 < covered / 400 < 0.98


def test_a_perfect_sample_still_leaves_doubt():
    estimate = mean_rate(results_of({("p", "a"): measured([1] * 20)}), "a")
    assert estimate == pytest.approx(rate_interval(20, 20))
    assert estimate.low < 90


def test_systems_at_0_and_100_percent_are_not_one_proportion():
    rows = [[1] * 120] * 4 + [[0] * 120]
    shared = mean_rate(results_of({(str(k), "a"): measured(r) for k, r in enumerate(rows)}), "a")
    doubt = rate_interval(0, 120).high
    assert shared == pytest.approx((80, 80 - 0.8 * doubt, 80 + 0.2 * doubt))
    apart = results_of({(str(k), "a"): measured(r, n=k + 2) for k, r in enumerate(rows)})
    assert mean_rate(apart, "a") == pytest.approx((80, 80 - 0.4 * doubt, 80 + 0.2 * doubt))


def test_a_large_sample_on_one_system_does_not_vouch_for_another():
    results = results_of({("p", "a"): measured([1] * 3), ("q", "a"): measured([1] * 3000, n=3)})
    assert mean_rate(results, "a").low < (100 + rate_interval(3, 3).low) / 2


def test_unequal_samples_are_paired_shell_by_shell():
    assert mcnemar(measured([1, 0, 0], [1, 1]), measured([0], [1]))[:2] == (1, 0)


def test_only_a_significant_lead_is_a_win():
    solved = {"a": 20, "b": 17, "c": 16}  # Leads of 3 and 4 starts lie either side of 3.84.
    results = results_of({("p", m): measured(np.arange(20) < k) for m, k in solved.items()})
    assert mutual_index(results) == {"a": 2, "b": 1, "c": 0}
    assert mutual_index(results, significance=0.05) == {"a": 1, "b": 0, "c": 0}
    assert rank_index(results, significance=0.05) == {"a": 2, "b": 0.5, "c": 0.5}


def test_a_cost_charges_the_failures_to_the_successes():
    results = results_of({("p", "a"): measured([1, 1, 0]), ("p", "b"): measured([0, 0, 0])})
    assert results.costs() == {"p": {"a": 1.0, "b": math.inf}}
    assert results.costs("iterations") == {"p": {"a": 5.0, "b": math.inf}}


def test_performance_profiles():
    profiles = performance_profiles(
        {
            "p": {"a": 1, "b": 3},
            "q": {"a": 4, "b": 2},
            "r": {"a": 0, "b": math.inf},
            "s": {"a": math.inf, "b": math.inf},
        }
    )
    factors = [1, 1.9, 2, 3, math.inf]
    assert profiles["a"](factors).tolist() == [0.5, 0.5, 0.75, 0.75, 0.75]
    assert profiles["b"](factors).tolist() == [0.25, 0.25, 0.25, 0.5, 0.5]
