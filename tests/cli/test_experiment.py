import csv
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from click.testing import CliRunner

from optbook.cli import main
from optbook.experiments import read_results

RUN = ["mickey", "boon", "-m", "BGN-E,hybr", "-m", "damped-newton", "--starts", "30"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def experiment(*arguments, code=0):
    result = CliRunner().invoke(main, ["experiment", *arguments], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


def rows_without_times(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return [row | {"cpu_seconds": ""} for row in csv.DictReader(file)]


def local_cluster(workers):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, errors()
        time.sleep(0.05)


def errors():
    return Path("errors.txt").read_text("utf-8", errors="replace")


@contextmanager
def running_on(cluster, starts):
    """Start the command in a process of its own, with its stderr in a file."""
    program = (  # A shell's background job would otherwise ignore Ctrl-C.
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from optbook.cli import main; main()"
    )
    arguments = ["experiment", "mickey", "-m", "hybr", "--starts", str(starts)]
    command = [sys.executable, "-c", program, *arguments, "--scheduler", cluster.scheduler_address]
    with open("errors.txt", "wb") as log, subprocess.Popen(command, stderr=log) as process:
        try:
            yield process
        finally:
            process.kill()


def test_files_and_names_with_a_sample_for_each_method(tmp_path):
    (tmp_path / "mine.txt").write_text("x^2 + y^2 = 4\nx y = 1\n", encoding="utf-8")
    samples = ["--starts", "lm=4", "--starts", "baselines=6", "--starts", "9"]
    output = experiment("mine.txt", "mickey", "-m", "bgn-e,hybr,lm", *samples, "--workers", "1")
    results = read_results("experiment.csv")
    assert results.systems == ["mine", "mickey"]
    assert [results["mine", method].starts for method in results.methods] == [9, 6, 4]
    assert "38/38" in output


@pytest.mark.slow
def test_processes_and_a_dask_cluster_give_the_numbers_of_one_core():
    pytest.importorskip("distributed")
    experiment(*RUN, "--workers", "1", "--out", "one.csv")
    experiment(*RUN, "--workers", "2", "--out", "two.csv")
    with local_cluster(2) as cluster:
        experiment(*RUN, "--scheduler", cluster.scheduler_address, "--out", "dask.csv")
        tasks_on_cluster = cluster.scheduler.n_tasks
    expected = rows_without_times("one.csv")
    assert tasks_on_cluster == len(expected) == 18
    assert rows_without_times("two.csv") == expected
    assert rows_without_times("dask.csv") == expected


@pytest.mark.slow
def test_a_run_says_once_that_it_waits_for_a_worker():
    with local_cluster(0) as cluster, running_on(cluster, starts=30) as process:
        wait_until(lambda: "has no workers. Waiting" in errors())
        time.sleep(2.5)
        cluster.scale(1)
        assert process.wait(120) == 0, errors()
    assert read_results("experiment.csv")["mickey", "hybr"].starts == 30
    assert errors().count("has no workers") == 1


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_keeps_what_a_lost_worker_finished():
    with local_cluster(1) as cluster, running_on(cluster, starts=200_000) as process:
        wait_until(lambda: Path("experiment.csv").exists() and rows_without_times("experiment.csv"))
        cluster.scale(0)
        wait_until(lambda: "Ctrl-C stops, and keeps what is finished" in errors())
        finished = rows_without_times("experiment.csv")
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130, errors()
    assert rows_without_times("experiment.csv") == finished


@pytest.mark.slow
def test_a_lost_scheduler_ends_the_run():
    with local_cluster(0) as cluster, running_on(cluster, starts=30) as process:
        wait_until(lambda: len(cluster.scheduler.tasks) == 3)
        cluster.close()
        assert process.wait(120) == 1, errors()
    assert "the scheduler was lost" in errors()


@pytest.mark.slow
def test_a_block_that_dask_gives_up_on_ends_the_run(monkeypatch):
    def crash(task, settings):
        os._exit(1)

    monkeypatch.setattr("optbook.experiments.running._run_task", crash)
    with local_cluster(1) as cluster:
        cluster.scheduler.allowed_failures = 0
        run = ["mickey", "-m", "hybr", "--starts", "1", "--scheduler", cluster.scheduler_address]
        assert "the workers were lost" in experiment(*run, code=1)


def test_the_tables_of_a_file():
    shown = experiment(*RUN, "--workers", "1")
    means = experiment("--summary", "experiment.csv")
    assert means in shown
    assert "98.6" in means  # The published rates of BGN-E are 100 and 97.2.
    for table, word in [("systems", "boon"), ("bands", "90-100%"), ("indices", "I_B^E")]:
        assert word in experiment("--summary", "experiment.csv", "--table", table)
    assert "1000x" in experiment("--summary", "experiment.csv", "--table", "profile")
    part = experiment("boon", "-m", "baselines", "--summary", "experiment.csv")
    assert "MinPack 32.5" in part
    assert "BGN-E" not in part


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["micky"], "did you mean mickey"),
        (["-m", "newton"], "no method 'newton'"),
        (["--starts", "few"], "--starts takes"),
        (["--starts", "0"], "at least 1"),
        (["--summary", "absent.csv"], "absent.csv"),
        (["--summary", "a.csv", "--seed", "3"], "--seed is for a run"),
        (["--summary", "a.csv", "--shipped"], "not both"),
        ([*RUN, "--out", "."], "ordinary file"),
        ([*RUN, "--out", "absent/results.csv"], "results.csv"),
    ],
)
def test_bad_input(tmp_path, arguments, cause):
    assert cause in experiment(*arguments, code=2)
    assert not list(tmp_path.iterdir())
