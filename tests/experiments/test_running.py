import csv
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files

import pytest

from optbook import PolynomialSystem, deepest_descent_many
from optbook.experiments import (
    METHODS,
    mcnemar,
    read_results,
    report,
    run_experiment,
    shell_counts,
    shell_starts,
    shipped_results,
)
from optbook.problems.polynomial_systems import load, names

SYSTEMS, PAIR = ["mickey", "rosenbrock"], ["damped-newton", "hybr"]


class CountingExecutor(ThreadPoolExecutor):
    starts = 0

    def submit(self, function, task, *arguments):
        self.starts += len(task.starts)
        return super().submit(function, task, *arguments)


def run(path, systems=SYSTEMS, methods=PAIR, **options):
    """Return the results, and how many runs it took to get them."""
    with CountingExecutor(1) as executor:
        results = run_experiment(
            systems, methods, path=path, executor=executor, **{"starts": 20} | options
        )
    return results, executor.starts


def numbers(results):
    return {
        key: (one.success.tolist(), one.iterations_solved, one.iterations_failed)
        for key, one in results.measurements.items()
    }


@pytest.fixture
def path(tmp_path):
    run(tmp_path / "results.csv")
    return tmp_path / "results.csv"


@pytest.fixture(scope="module")
def expected():
    return numbers(run(None)[0])


@pytest.mark.parametrize("method", ["BGN-E", "best"])
def test_it_records_what_the_solver_returns(method):
    ends = deepest_descent_many(load("morgan"), shell_starts(2, 50, seed=7), method=method)
    measured = run_experiment("morgan", method, starts=50, seed=7)["morgan", method]
    assert measured.success.tolist() == ends.success.tolist()
    assert measured.iterations_solved == ends.nit[ends.success].sum()
    assert measured.iterations_failed == ends.nit[~ends.success].sum()


def test_every_method_runs():
    results = run_experiment(["mickey"], starts=3)
    assert tuple(results.methods) == METHODS
    assert results["mickey", "best"].rate == 100


def test_a_sample_is_part_of_the_thesis_counts():
    full = run_experiment("mickey", "damped-newton")["mickey", "damped-newton"]
    assert list(map(len, full.shells)) == [4000, 3000, 3000]
    results = run(None, starts={"all": 7, "damped-newton": 100})[0]
    assert results["mickey", "hybr"].starts == 7
    assert "samples are unequal" in report(results, "indices")
    for part, whole in zip(results["mickey", "damped-newton"].shells, full.shells, strict=True):
        assert part.tolist() == whole[: len(whole) // 100].tolist()


def test_the_file_gives_back_the_results_and_nothing_runs_twice(path, expected):
    before = path.read_bytes()
    assert numbers(read_results(path)) == expected
    results, runs = run(path)
    assert (numbers(results), runs, path.read_bytes()) == (expected, 0, before)


def test_a_run_resumes_after_ctrl_c(tmp_path, expected):
    interrupts = [KeyboardInterrupt()]

    def progress(done, total):
        assert total == 80
        if done and interrupts:
            raise interrupts.pop()

    with pytest.raises(KeyboardInterrupt):
        run(tmp_path / "r.csv", progress=progress)
    with open(tmp_path / "r.csv", encoding="utf-8-sig") as file:
        saved = sum(int(row["starts"]) for row in csv.DictReader(file))
    results, runs = run(tmp_path / "r.csv")
    assert saved > 0
    assert (numbers(results), runs) == (expected, 80 - saved)


def test_a_line_torn_at_any_byte_is_run_again(tmp_path):
    path, systems = tmp_path / "r.csv", {"Beroš, 1": load("mickey")}
    expected = numbers(run(path, systems, "damped-newton", starts=100)[0])
    data = path.read_bytes().rstrip()
    for end in range(data.rindex(b"\n"), len(data)):
        path.write_bytes(data[:end] + b"\0" * 9 * (end % 2))
        assert read_results(path).unfinished == (("Beroš, 1", "damped-newton"),)
        results, runs = run(path, systems, "damped-newton", starts=100)
        assert (numbers(results), runs) == (expected, 30)
    assert numbers(read_results(path)) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-8"])
def test_a_file_cut_inside_its_header_is_empty(path, expected, encoding):
    header = path.read_text("utf-8-sig").splitlines()[0].encode(encoding) + b"\r\n"
    for end in range(len(header)):
        path.write_bytes(header[:end])
        with pytest.raises(ValueError, match="no results yet"):
            read_results(path)
    for end in (2, 12, 30):
        path.write_bytes(header[:end])
        assert run(path)[1] == 80
        assert numbers(read_results(path)) == expected


@pytest.mark.parametrize("text", ["format,system,notes", "format,sys\nmy notes\n"])
def test_a_file_that_only_begins_like_the_header_is_left_alone(tmp_path, text):
    (path := tmp_path / "r.csv").write_text(text, "utf-8")
    with pytest.raises(ValueError, match="not the results file"):
        run(path)
    assert path.read_text("utf-8") == text


def test_a_deleted_row_is_run_again_and_a_repeated_one_counts_once(path, expected):
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join([lines[0], *lines[2:], lines[3]]))
    assert "Unfinished samples, which are left out: 1" in report(read_results(path))
    assert "Only the 1 systems" in report(read_results(path), "indices")
    results, runs = run(path)
    assert (numbers(results), runs) == (expected, 8)


def test_a_file_grows_by_starts_and_methods(path, expected):
    results, runs = run(path, starts=50)
    assert (numbers(results), runs) == (numbers(run(None, starts=50)[0]), 4 * 30)
    assert run(path, methods="lm")[0].methods == ["lm"]
    assert read_results(path).methods == [*PAIR, "lm"]


def test_an_unfinished_larger_sample_leaves_the_smaller_one_readable(path, expected):
    run(path, starts=50)
    path.write_bytes(path.read_bytes()[:-6])
    assert numbers(read_results(path))["rosenbrock", "hybr"] == expected["rosenbrock", "hybr"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"seed": 1}, "seed 2020, not 1"),
        ({"tol": 1e-6}, "tol 1e-08, not 1e-06"),
        ({"maxiter": 5}, "maxiter default, not 5"),
        ({"stopping": "stated"}, "stopping patient, not stated"),
        ({"starts": 10}, "sample of 20"),
        ({"systems": {"mickey": load("morgan")}}, "other equations"),
    ],
)
def test_settings_are_never_mixed(path, change, cause):
    before = path.read_bytes()
    with pytest.raises(ValueError, match=cause):
        run(path, **change)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"\n1,", b"\n2,", "line 2: its format is 2.*upgrade"),
        (b",b:", b",b:AAAA", "line 2: its outcomes"),
        (b",2020,", b",2021,", "line 3: its settings differ"),
        (b",20,1,1,", b",20,4,1,", "line 2: its starts"),
        (b",20,", b",many,", "line 2: sample must be a whole number"),
        (b"format", b"shopping", "not the results file"),
        (b"outcomes", b"outcomes,remarks", "columns or lines of your own"),
    ],
)
def test_a_file_that_cannot_be_continued_is_left_alone(path, old, new, cause):
    path.write_bytes(changed := path.read_bytes().replace(old, new, 1))
    with pytest.raises(ValueError, match=cause):
        run(path, starts=30)
    assert path.read_bytes() == changed


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_saved_by_a_spreadsheet(path, expected, encoding):
    text = path.read_text("utf-8-sig").replace(",", ";").replace("1e-08", "1,00E-08")
    header, *rows = text.replace(";0.", ";0,").splitlines()
    path.write_text("\n".join([header, *reversed(rows), ";;;", ""]), encoding)
    results, runs = run(path)
    assert (numbers(results), runs) == (expected, 0)


@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("007", "7"),
        ("1e3", "1000"),
        ("1e3", "1.00E+03"),
        ("1.50", "1.5"),
        ("1.50", '"1,5"'),
        ("123456789012", "1.23457E+11"),
    ],
)
def test_a_name_that_a_spreadsheet_made_a_number_is_restored(tmp_path, name, saved):
    path, systems = tmp_path / "r.csv", {name: load("mickey")}
    run(path, systems)
    for starts, missing in [(20, 0), (30, 20)]:
        path.write_bytes(
            path.read_bytes().replace(f"\n1,{name},".encode(), f"\n1,{saved},".encode())
        )
        assert read_results(path).systems != [name]
        assert run(path, systems, starts=starts)[1] == missing
        assert read_results(path).systems == [name]


def test_two_systems_that_a_spreadsheet_gave_one_name_are_told_apart(tmp_path):
    path, systems = tmp_path / "r.csv", {"1.1": load("mickey"), "1.10": load("morgan")}
    expected = numbers(run(path, systems)[0])
    path.write_bytes(path.read_bytes().replace(b"\n1,1.10,", b"\n1,1.1,"))
    assert run(path, systems)[1] == 0
    assert numbers(read_results(path)) == expected


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (["a"], ["b"]),
        (["7"], ["8"]),
        (["007"], ["7"]),
        (["7"], ["7", "007"]),
        (["7", "007"], ["007"]),
    ],
)
def test_the_same_equations_may_have_two_names(tmp_path, earlier, later):
    for chosen in (earlier, later):
        run(tmp_path / "r.csv", dict.fromkeys(chosen, load("mickey")))
    assert set(read_results(tmp_path / "r.csv").systems) == {*earlier, *later}


def test_the_same_number_with_other_equations_is_another_system(tmp_path):
    run(tmp_path / "r.csv", {"7": load("mickey")})
    run(tmp_path / "r.csv", {"007": load("morgan")})
    assert read_results(tmp_path / "r.csv").systems == ["7", "007"]


def test_a_name_stays_text(tmp_path):
    run(tmp_path / "r.csv", {"=1+1": load("mickey")})
    assert b",'=1+1," in (tmp_path / "r.csv").read_bytes()
    assert read_results(tmp_path / "r.csv").systems == ["=1+1"]


def test_only_the_thesis_equations_stand_beside_a_published_rate():
    assert "NLEQ 63.2" in report(run(None, ["mickey"])[0])
    assert "63.2" not in report(run(None, {"mickey": load("morgan")})[0])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"systems": ["micky"]}, "did you mean 'mickey'"),
        ({"systems": []}, "at least one system"),
        ({"systems": [3]}, "systems must be"),
        ({"systems": [PolynomialSystem.parse("x + y")]}, "1 equations in 2 variables"),
        ({"systems": [PolynomialSystem.parse(t, name="p") for t in ("x", "x+1")]}, "two different"),
        ({"methods": ["newton"]}, "no method 'newton'"),
        ({"starts": 0}, "starts"),
        ({"starts": 10**9}, "at most 1,000,000"),
        ({"starts": {"LPM": 3}}, "no method 'LPM'"),
        ({"tol": float("nan")}, "tol"),
    ],
)
def test_bad_arguments_make_no_file(tmp_path, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        run(tmp_path / "r.csv", **arguments)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(
    not (files("optbook.experiments") / "data" / "experiment.csv").is_file(),
    reason="the shipped table is absent",
)
def test_the_shipped_table_is_whole_and_still_true():
    shipped = shipped_results()
    assert (shipped.systems, set(shipped.methods)) == (names(), set(METHODS))
    assert len(shipped.measurements) == 103 * len(METHODS)
    assert not shipped.unfinished
    for (name, method), one in shipped.measurements.items():
        assert method == "LP-M" or one.starts == sum(shell_counts(one.n)), (name, method)
    systems, methods = ["mickey", "morgan", "noon3"], [m for m in METHODS if m != "LP-M"]
    for key, fresh in run_experiment(systems, methods, starts=30).measurements.items():
        test = mcnemar(fresh, shipped[key])
        # Another processor's rounding may send a chaotic run elsewhere.
        assert test.only_first + test.only_second <= 3, key
