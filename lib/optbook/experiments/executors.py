"""Where an experiment's blocks run: on this computer's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from optbook import __version__

_CONNECT_SECONDS = 10
_POLL_SECONDS = 1.0
# A worker that is merely restarting is back within this many polls.
_EMPTY_POLLS = 5


def cores() -> int:
    """Return the number of cores that this process may use."""
    from optbook.polynomial.descent.workers import available_cores

    return available_cores()


def local_executor(workers: int | None = None) -> Executor:
    """Return a pool of processes, since SciPy's solvers hold the interpreter's lock."""
    workers = workers or min(cores(), 61)  # Windows allows no more.
    if workers == 1:
        return ThreadPoolExecutor(1)
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, which saves the blocks under way, and end if it is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_executor(
    address: str, on_no_workers: Callable[[], object] = lambda: None
) -> Iterator[Executor]:
    """Connect to a Dask scheduler, and check that its workers have this version of the library.

    Tasks wait while the cluster has no workers, since it may grow again. ``on_no_workers`` is
    called, on another thread, once for each such spell that lasts some seconds.
    """
    from distributed import Client, KilledWorker

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def installed() -> str:  # Local, so that it travels by value to a worker without the library.
        try:
            return __import__("optbook").__version__
        except ImportError:
            return "no version"

    with client:
        for worker, version in client.run(installed).items():
            if version != __version__:
                raise ValueError(f"the worker {worker} has {version} of optbook, not {__version__}")
        done = threading.Event()
        threading.Thread(
            target=_watch_workers, args=(client, on_no_workers, done), daemon=True
        ).start()
        try:
            yield client.get_executor(pure=False)
        except KilledWorker as error:  # Dask gave up on a task whose workers kept dying.
            raise BrokenExecutor(str(error)) from error
        finally:
            done.set()


def _watch_workers(client: Any, on_no_workers: Callable[[], object], done: threading.Event) -> None:
    empty_polls = 0
    while not done.wait(_POLL_SECONDS):
        try:
            workers = client.nthreads(callback_timeout=_CONNECT_SECONDS)
        except Exception:  # The scheduler is busy or lost. The tasks themselves report a loss.
            continue
        empty_polls = 0 if workers else empty_polls + 1
        if empty_polls == _EMPTY_POLLS and not done.is_set():
            on_no_workers()
