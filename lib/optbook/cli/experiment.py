"""``optbook experiment``: success rates over systems and methods."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from optbook.cli.errors import INTERRUPTED, BadInput, require_extra, user_errors
from optbook.cli.systems import find_system
from optbook.polynomial.system import PolynomialSystem

if TYPE_CHECKING:
    from optbook.experiments import Results

_TABLES = ("means", "systems", "bands", "indices", "profile")
_READING_OPTIONS = ("systems", "methods", "summary", "shipped", "tables")


@click.command()
@click.argument("systems", nargs=-1)
@click.option(
    "-m",
    "--method",
    "methods",
    multiple=True,
    metavar="NAME,...",
    help="best, one of the thesis's (such as BGN-E), hybr, lm, hybr-transposed, damped-newton; "
    "or a group: thesis, baselines, all [all].",
)
@click.option(
    "--starts",
    multiple=True,
    metavar="[METHOD=]N",
    help="Starts for each system, or 'full' for the thesis's 1,000 to 10,000 [full]. "
    "Repeat it as LP-M=12 to give a method or a group its own sample.",
)
@click.option(
    "-o",
    "--out",
    default="experiment.csv",
    metavar="FILE",
    help="The results. What it already holds is not run again [experiment.csv].",
)
@click.option("--seed", type=click.IntRange(min=0), help="Draw other starts [2020].")
@click.option("--tol", type=float, help="Success is max|F| below this [1e-8].")
@click.option("--maxiter", type=click.IntRange(min=1), help="The most iterations [100(n+1)].")
@click.option(
    "--stopping",
    type=click.Choice(["patient", "stated"]),
    help="When the thesis's methods give up [patient].",
)
@click.option("--workers", type=click.IntRange(min=1), help="The number of processes [all cores].")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--summary", metavar="FILE", help="Run nothing, and show this file's results.")
@click.option("--shipped", is_flag=True, help="Run nothing, and show the library's own results.")
@click.option(
    "--table",
    "tables",
    multiple=True,
    type=click.Choice(_TABLES),
    help="What to show; it may be repeated [means].",
)
def experiment(
    systems: tuple[str, ...],
    methods: tuple[str, ...],
    summary: str | None,
    shipped: bool,
    tables: tuple[str, ...],
    **options: Any,
) -> None:
    """Measure how often each method solves each system, from the same random starts.

    SYSTEMS are files or names of shipped systems; by default, the 103 of Beroš's thesis. With the
    thesis's numbers of starts all the methods take many hours, most of them for LP-M, so begin
    with a sample. To resume after an interruption, give the same command again.

    \b
    Examples:
      optbook experiment mickey mine.txt -m best,BGN-E,hybr --starts 300
      optbook experiment --starts 30 --starts LP-M=3 --out sample.csv
      optbook experiment --summary sample.csv --table indices
    """
    from optbook.experiments import read_results, report, shipped_results
    from optbook.experiments.methods import named_methods

    with user_errors():
        chosen = named_methods(_items(methods)) if methods else None
        if summary is None and not shipped:
            results = _run(systems, chosen or ["all"], **options)
        else:
            _refuse_running_options(both=shipped and summary is not None)
            results = shipped_results() if summary is None else read_results(summary)
            if systems or chosen:
                chosen = chosen and ([m for m in chosen if m in results.methods] or chosen)
                results = results.select(systems=systems or None, methods=chosen)
        click.echo("\n\n".join(report(results, table) for table in tables or ["means"]))


def _run(
    systems: Sequence[str],
    methods: Sequence[str],
    starts: Sequence[str],
    out: str,
    workers: int | None,
    scheduler: str | None,
    **settings: Any,
) -> "Results":
    from optbook.experiments import run_experiment
    from optbook.experiments.executors import dask_executor, local_executor

    if scheduler is not None:
        if workers is not None:
            raise BadInput("--workers is for this computer, so it cannot go with --scheduler")
        require_extra("cluster")
    named, samples = _find_systems(systems) or None, _samples(starts)
    given = {name: value for name, value in settings.items() if value is not None}
    resume = f"What was finished is in {out}. Give the same command to resume."

    def say_waiting() -> None:
        click.echo(
            f"\nThe cluster at {scheduler} has no workers. Waiting for one to join; "
            f"Ctrl-C stops, and keeps what is finished in {out}.",
            err=True,
        )

    try:
        pool = (
            local_executor(workers) if scheduler is None else dask_executor(scheduler, say_waiting)
        )
        with pool as executor, _progress_bar() as progress:
            results = run_experiment(
                named,
                methods,
                starts=samples,
                path=out,
                executor=executor,
                progress=progress,
                **given,
            )
    except KeyboardInterrupt:
        click.echo(f"\nInterrupted. {resume}", err=True)
        sys.exit(INTERRUPTED)
    except BrokenExecutor:
        raise click.ClickException(f"the workers were lost. {resume}") from None
    except CancelledError:
        raise click.ClickException(
            f"the scheduler was lost, or cancelled the run. {resume}"
        ) from None
    click.echo(f"The results are in {out}.", err=True)
    return results


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Yield a function that moves a bar, which begins where an earlier run stopped."""
    from tqdm import tqdm

    with ExitStack() as stack:
        bar = None

        def show(done: int, total: int) -> None:
            nonlocal bar
            if bar is None:
                pause = 0.1 if sys.stderr.isatty() else 30  # A log file gets few updates.
                style = {"unit": " runs", "smoothing": 0, "mininterval": pause, "miniters": 1}
                bar = stack.enter_context(tqdm(total=total, initial=done, **style))
            bar.update(done - bar.n)

        yield show


def _find_systems(arguments: Sequence[str]) -> dict[str, PolynomialSystem]:
    """Name each system after its file, with the folder only where two would share a name."""
    stems = {argument: Path(argument).stem for argument in arguments}
    uses = Counter(stems.values())
    return {
        "stdin" if argument == "-" else stem if uses[stem] == 1 else argument: find_system(argument)
        for argument, stem in stems.items()
    }


def _samples(options: Iterable[str]) -> dict[str, int | None]:
    """Read ``--starts``. A method's own number wins over its group's, and that over a bare one."""
    samples: dict[str, int | None] = {}
    for option in options:
        names, _, count = (part.strip().lower() for part in option.rpartition("="))
        if count != "full" and not count.isdecimal():
            raise ValueError(f"--starts takes forms like 300, full or LP-M=12, not {option!r}")
        for name in _items([names or "all"]):
            samples[name] = None if count == "full" else int(count)
    breadth = {"all": 0, "thesis": 1, "baselines": 1}
    return dict(sorted(samples.items(), key=lambda item: breadth.get(item[0], 2)))


def _items(options: Iterable[str]) -> list[str]:
    return [item for option in options for item in option.replace(",", " ").split()]


def _refuse_running_options(both: bool) -> None:
    if both:
        raise BadInput("give --summary or --shipped, not both")
    context = click.get_current_context()
    for name in context.params:
        source = context.get_parameter_source(name)
        if name not in _READING_OPTIONS and source is ParameterSource.COMMANDLINE:
            raise BadInput(f"--{name} is for a run, but --summary and --shipped run nothing")
