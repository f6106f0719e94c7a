"""Running systems times methods on an executor, and resuming from what a file already holds."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import nullcontext
from dataclasses import asdict
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from optbook.core.arguments import as_choice, as_count, as_positive
from optbook.core.types import Matrix
from optbook.experiments.executors import cores
from optbook.experiments.methods import block_size, check_applies, measure, named_methods
from optbook.experiments.results import (
    Block,
    Results,
    Settings,
    by_pair,
    digest_of,
    gaps,
    join_blocks,
)
from optbook.experiments.results_file import (
    MAX_STARTS,
    Stored,
    append_block,
    read_blocks,
    write_blocks,
)
from optbook.experiments.starts import DEFAULT_SEED, shell_counts, shell_starts
from optbook.polynomial.system import PolynomialSystem
from optbook.problems import polynomial_systems

# MINPACK counts in 32 bits.
_MAX_ITERATIONS = 10**9


class _Task(NamedTuple):
    name: str
    system: PolynomialSystem
    method: str
    sample: int
    shell: int
    first: int
    starts: Matrix


def run_experiment(
    systems: Iterable[str | PolynomialSystem] | Mapping[str, PolynomialSystem] | None = None,
    methods: str | Iterable[str] = "all",
    *,
    starts: int | Mapping[str, int | None] | None = None,
    path: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    seed: int = DEFAULT_SEED,
    tol: float = 1e-8,
    maxiter: int | None = None,
    stopping: str = "patient",
) -> Results:
    """Run each method on each system from the same starts, as in section 4.2 of Beroš's thesis.

    Parameters
    ----------
    systems
        Systems, or names of shipped ones, or a mapping from names to systems. By default the 103.
    methods
        Names from :data:`METHODS`, or the groups ``"all"``, ``"thesis"`` and ``"baselines"``.
    starts
        The number of starts for each system. None means the thesis's, from 1,000 to 10,000. A
        mapping such as ``{"all": 300, "LP-M": 12}`` sets it by method or group; later keys win.
        A smaller sample is part of a larger one, so any two methods have starts in common.
    path
        A CSV file that gets each block of starts as soon as it is done. What it already holds is
        not run again: a run can be resumed, or given more systems, methods or starts.
    executor
        Where the blocks run. By default on a thread for each core. The results, times apart, do
        not depend on it.
    progress
        Called with the number of runs done, and the number in all: first, and after each block.
    seed
        Another seed gives other starts.
    tol
        A run succeeds when ``max|F|`` is below this.
    maxiter
        The most iterations of a run. By default ``100 * (n + 1)``.
    stopping
        For the thesis's methods, as in :func:`~optbook.deepest_descent`.

    Returns
    -------
    Results
        Of the systems and methods asked for, whatever else the file holds.

    Raises
    ------
    ValueError
        Also if the file was made with other settings, or a larger sample. It is then left as it is.

    Examples
    --------
    >>> run_experiment(["mickey"], ["best", "hybr"], starts=30)["mickey", "best"].rate
    100.0
    """
    settings = Settings(
        seed=as_count(seed, "seed", least=0),
        tol=as_positive(tol, "tol"),
        maxiter=None if maxiter is None else _at_most(maxiter, "maxiter", _MAX_ITERATIONS),
        stopping=as_choice(stopping, "stopping", ("patient", "stated")),
    )
    if not (executor is None or isinstance(executor, Executor)):
        raise ValueError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    if not (progress is None or callable(progress)):
        raise ValueError(f"progress must be a function, not {progress!r}")
    named, samples = _named_systems(systems), _samples(starts, named_methods(methods))
    _, blocks, renamed = Stored(None, []) if path is None else _stored(path, settings, named)
    tasks = list(_missing_tasks(named, samples, blocks, settings.seed))
    total = sum(_size(system, count) for system in named.values() for count in samples.values())
    done = total - sum(len(task.starts) for task in tasks)
    rank = _ranking(blocks, named, samples)

    def keep(block: Block) -> None:
        nonlocal done
        if path is not None:
            append_block(path, settings, block)
        blocks.append(block)
        done += len(block.success)
        if progress is not None:
            progress(done, total)

    if path is not None and (tasks or renamed):
        write_blocks(path, settings, blocks)
    if progress is not None:
        progress(done, total)
    with ThreadPoolExecutor(cores()) if executor is None else nullcontext(executor) as pool:
        _execute(pool, tasks, settings, keep)
    if path is not None and tasks:
        # The workers' order is chance. Reading again keeps the rows of a run that shares the file.
        write_blocks(path, settings, sorted(_stored(path, settings, named).blocks, key=rank))
    return join_blocks(settings, blocks).select(systems=named, methods=samples)


def _execute(
    executor: Executor, tasks: Sequence[_Task], settings: Settings, keep: Callable[[Block], None]
) -> None:
    """Keep each task's block as it is done. After Ctrl-C or an error, also those under way."""
    waiting: set[Future[Block]] = set()
    try:
        for task in tasks:
            waiting.add(executor.submit(_run_task, task, settings))
        for future in as_completed(waiting):
            waiting.remove(future)
            keep(future.result())
    except BaseException:
        for future in as_completed([future for future in waiting if not future.cancel()]):
            if future.exception() is None:
                keep(future.result())
        raise


def _run_task(task: _Task, settings: Settings) -> Block:
    success, iterations, seconds = measure(task.system, task.method, task.starts, settings)
    return Block(
        system=task.name,
        n=len(task.system.variables),
        digest=digest_of(task.system),
        method=task.method,
        sample=task.sample,
        shell=task.shell,
        first=task.first,
        success=success,
        iterations_solved=int(iterations[success].sum()),
        iterations_failed=int(iterations[~success].sum()),
        cpu_seconds=round(seconds, 6),
    )


def _missing_tasks(
    systems: Mapping[str, PolynomialSystem],
    samples: Mapping[str, int | None],
    blocks: Sequence[Block],
    seed: int,
) -> Iterator[_Task]:
    stored = by_pair(blocks)
    for name, system in systems.items():
        n = len(system.variables)
        for method, count in samples.items():
            check_applies(method, name, system)
            sample, held = _size(system, count), stored.get((name, method), [])
            sizes, most = shell_counts(n, sample), block_size(method)
            for block in held:
                if block.sample > sample or block.first + len(block.success) > sizes[block.shell]:
                    raise ValueError(
                        f"starts: the file has a sample of {block.sample} for {method} on {name}, "
                        f"which is no part of one of {sample}; ask for more, or name another file"
                    )
            for shell, begin, end in gaps(held, n, sample):
                for first in range(begin, end, most):
                    points = _starts_by_shell(n, sample, seed)[shell][
                        first : min(first + most, end)
                    ]
                    yield _Task(name, system, method, sample, shell, first, points)


@lru_cache(maxsize=64)
def _starts_by_shell(n: int, sample: int, seed: int) -> list[Matrix]:
    return np.split(shell_starts(n, sample, seed=seed), np.cumsum(shell_counts(n, sample))[:-1])


def _size(system: PolynomialSystem, count: int | None) -> int:
    return count or sum(shell_counts(len(system.variables)))


def _stored(
    path: str | os.PathLike[str], settings: Settings, systems: Mapping[str, PolynomialSystem]
) -> Stored:
    """Return what an earlier run left, which must have been the same experiment."""
    if not os.path.exists(path):
        return Stored(None, [])
    if not os.path.isfile(path):
        raise ValueError(f"{os.fspath(path)}: the results need an ordinary file")
    digests = {name: digest_of(system) for name, system in systems.items()}
    stored = read_blocks(path, resuming=digests)
    for option, value in asdict(stored.settings or settings).items():
        if value != (wanted := getattr(settings, option)):
            old, new = ("default" if item is None else item for item in (value, wanted))
            raise ValueError(
                f"{os.fspath(path)} was made with {option} {old}, not {new}, and results are "
                "never mixed; use the same settings, or name another file"
            )
    for name, digest in {block.system: block.digest for block in stored.blocks}.items():
        if digests.get(name, digest) != digest:
            raise ValueError(
                f"{os.fspath(path)} has results for other equations under the name {name}; "
                "rename the system, or name another file"
            )
    return stored


def _ranking(
    stored: Sequence[Block], systems: Iterable[str], methods: Iterable[str]
) -> Callable[[Block], tuple[int, ...]]:
    """Return a key that sorts rows by system and method, in the order they were first named."""
    rows = {
        name: k for k, name in enumerate(dict.fromkeys([*(b.system for b in stored), *systems]))
    }
    columns = list(dict.fromkeys([*(b.method for b in stored), *methods]))
    places = {name: k for k, name in enumerate(columns)}
    return lambda b: (rows.get(b.system, -1), places.get(b.method, -1), b.shell, b.first)


def _named_systems(systems: Any) -> dict[str, PolynomialSystem]:
    if systems is None:
        systems = polynomial_systems.names()
    elif isinstance(systems, str) or not isinstance(systems, Iterable):
        systems = [systems]
    named: dict[str, PolynomialSystem] = {}
    pairs = systems.items() if isinstance(systems, Mapping) else ((None, item) for item in systems)
    for place, (key, item) in enumerate(pairs, 1):
        system = polynomial_systems.load(item) if isinstance(item, str) else item
        if not isinstance(system, PolynomialSystem):
            raise ValueError(f"systems must be systems, or names of shipped ones, not {item!r}")
        printable = "".join(c if c.isprintable() else " " for c in str(key or system.name))
        name = printable.strip() or f"system {place}"
        if named.setdefault(name, system) != system:
            raise ValueError(f"systems: two different ones have the name {name}")
    if not named:
        raise ValueError("systems must hold at least one system")
    return named


def _samples(starts: Any, methods: Sequence[str]) -> dict[str, int | None]:
    """Return each method's number of starts, or None for the thesis's."""
    counts: dict[str, int | None] = {}
    for name, count in (starts if isinstance(starts, Mapping) else {"all": starts}).items():
        checked = None if count is None else _at_most(count, "starts", MAX_STARTS)
        counts.update(dict.fromkeys(named_methods(name), checked))
    return {method: counts.get(method) for method in methods}


def _at_most(value: Any, name: str, limit: int) -> int:
    if (count := as_count(value, name)) > limit:
        raise ValueError(f"{name} must be at most {limit:,}, not {count:,}")
    return count
