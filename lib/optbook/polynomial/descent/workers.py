"""Sharing many independent starts among threads."""

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

# Compiled code does not see Ctrl-C, so it is handed about this many seconds of work at a time.
_BLOCK_SECONDS = 0.05
# A block is at most this many times the one before, whose starts may have been unusually quick.
_MOST_GROWTH = 20.0
# Setting a block up holds the interpreter's lock, so work shorter than this is not split further.
_LEAST_SECONDS = 3e-4


def available_cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Blocks:
    """The rows that no thread has taken yet, and a count of those that are finished."""

    def __init__(self, run: Callable[[slice], None], total: int, workers: int) -> None:
        self.run, self.total, self.workers = run, total, workers
        self.taken = self.finished = 0
        self.cancelled = False
        self.lock = threading.Lock()

    def take(self, most: int, least: int) -> slice | None:
        with self.lock:
            left = self.total - self.taken
            if self.cancelled or left == 0:
                return None
            # Towards the end the blocks shrink, so that the threads finish together.
            first = self.taken
            self.taken += min(most, left, max(least, -(-left // self.workers)))
            return slice(first, self.taken)

    def work(self, after_block: Callable[[], None] = lambda: None) -> None:
        most = least = 1
        try:
            while rows := self.take(most, least):
                began = time.perf_counter()
                self.run(rows)
                seconds = max(time.perf_counter() - began, 1e-6)
                count = rows.stop - rows.start
                most = max(1, int(count * min(_MOST_GROWTH, _BLOCK_SECONDS / seconds)))
                least = int(count * _LEAST_SECONDS / seconds)
                with self.lock:
                    self.finished += count
                after_block()
        except BaseException:
            self.cancelled = True
            raise


def run_in_blocks(
    run: Callable[[slice], None], total: int, workers: int, progress: Callable[[int], object] | None
) -> None:
    """Call ``run`` on slices that cover ``range(total)``, from ``workers`` threads.

    The calling thread is one of the workers, and the only one that calls ``progress``. An exception
    in any thread, Ctrl-C included, stops the others after their current block.
    """
    workers = max(1, min(workers, total))
    blocks = _Blocks(run, total, workers)
    reported = 0

    def report() -> None:
        nonlocal reported
        finished = blocks.finished
        if progress is not None and finished > reported:
            progress(finished - reported)
        reported = finished

    with ThreadPoolExecutor(workers) as pool:
        try:
            helpers = [pool.submit(blocks.work) for _ in range(workers - 1)]
            blocks.work(report)
            while wait(helpers, _BLOCK_SECONDS).not_done:
                report()
        finally:
            blocks.cancelled = True
    for helper in helpers:
        helper.result()
    report()
