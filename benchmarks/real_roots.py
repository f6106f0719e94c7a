"""Compare ``real_roots`` with POLSYS_PLP, through pypolsys, on the shipped systems.

Both solvers follow one path for each root of a total-degree start system, on one core, and are
timed in CPU seconds. The peer runs with the tolerances of its README.
"""

import json
import multiprocessing
import statistics
import time
from collections import Counter
from pathlib import Path
from typing import Any

import click
import numpy as np
import psutil
from tabulate import tabulate
from tqdm import tqdm

from optbook.polynomial.homotopy import RealRoots, real_roots
from optbook.polynomial.system import PolynomialSystem
from optbook.problems import polynomial_systems

LARGEST_BEZOUT_NUMBER = 5000
# A run shorter than this is repeated, and the least time counts.
SHORT_SECONDS, REPEATS = 0.02, 5
# A run of the peer longer than this is kept in the file, if one is named.
LONG_SECONDS = 1.0


def _peer_process(system: PolynomialSystem, answer: Any) -> None:
    import pypolsys

    n = len(system.variables)
    times: list[float] = []
    while not times or (len(times) < REPEATS and min(times) < SHORT_SECONDS):
        began = time.process_time()
        pypolsys.polsys.init_poly(
            n,
            np.diff(system.offsets).astype(np.int32),
            system.coefficients.astype(complex),
            system.exponents.astype(np.int32),
        )
        pypolsys.polsys.init_partition(*pypolsys.utils.make_h_part(n))
        pypolsys.polsys.solve(1e-8, 1e-14, 0.0)
        times.append(time.process_time() - began)
    ends = pypolsys.polsys.myroots.T
    answer.send({"seconds": min(times), "real": ends.real.tolist(), "imag": ends.imag.tolist()})


def run_peer(system: PolynomialSystem, cap: float) -> dict[str, Any]:
    """Return the peer's CPU time and the ends of its paths, or the time alone if it hit the cap."""
    ours, theirs = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.Process(target=_peer_process, args=(system, theirs))
    child.start()
    try:
        while not ours.poll(0.2):
            if not child.is_alive():
                raise RuntimeError("pypolsys did not run; see benchmarks/requirements.txt")
            if psutil.Process(child.pid).cpu_times().user > cap:
                return {"seconds": cap}
        return ours.recv()
    finally:
        child.kill()
        child.join()


def run_ours(system: PolynomialSystem) -> tuple[RealRoots, float]:
    """Return our result and its CPU time, proofs included."""
    times: list[float] = []
    while not times or (len(times) < REPEATS and min(times) < SHORT_SECONDS):
        began = time.process_time()
        result = real_roots(system, workers=1)
        times.append(time.process_time() - began)
    return result, min(times)


@np.errstate(all="ignore")
def compare(system: PolynomialSystem, ours: RealRoots, peer: dict[str, Any]) -> tuple[int, int]:
    """Count our roots that the peer reached, and its real solutions that are not among ours.

    Three digits are enough for a match. An end of the peer's counts as a real solution if it is
    finite and real to five digits, and if the terms of each equation cancel to eight.
    """
    ends = np.array(peer["real"]) + 1j * np.array(peer["imag"])
    ends = ends[np.isfinite(ends).all(axis=1) & (abs(ends[:, -1]) > 1e-10), :-1]
    near = (abs(ends[:, None] - ours.x) <= 1e-3 * np.maximum(1, abs(ours.x))).all(axis=2)
    real = (abs(ends.imag) <= 1e-5 * np.maximum(1, abs(ends))).all(axis=1)
    sizes = PolynomialSystem.from_terms(
        system.variables, abs(system.coefficients), system.exponents, system.offsets
    )
    others = [
        x
        for x in ends[real & ~near.any(axis=1)].real
        if (abs(system(x)) <= 1e-8 * sizes(np.maximum(abs(x), 1e-3))).all()
    ]
    return int(near.any(axis=0).sum()), len(others)


def measure(name: str, peer: dict[str, Any] | None) -> dict[str, Any]:
    """Return a row of the table."""
    system = polynomial_systems.load(name)
    ours, seconds = run_ours(system)
    counts = ours.counts
    row = {
        "system": name,
        "paths": len(ours.paths),
        "failed": counts["failed"],
        "real": len(ours.x),
        "proved": int(ours.certified.sum()),
        "published": polynomial_systems.known_real_roots().get(name),
        "complete": "curve" if counts["curve"] else ours.completeness.replace("numerically ", ""),
        "seconds": seconds,
    }
    if peer is not None:
        row["ratio"] = peer["seconds"] / seconds
        if "real" in peer:
            row["peer found"], row["peer only"] = compare(system, ours, peer)
    return row


def summarise(rows: list[dict[str, Any]]) -> str:
    """Return the totals."""
    published = [row for row in rows if row["published"] is not None]
    agreeing = sum(row["real"] == row["published"] for row in published)
    lines = [
        f"{len(rows)} systems: {dict(Counter(row['complete'] for row in rows))}",
        f"real roots: {sum(r['real'] for r in rows)}, proved: {sum(r['proved'] for r in rows)}",
        f"paths: {sum(r['paths'] for r in rows)}, failed: {sum(r['failed'] for r in rows)}",
        f"published counts matched: {agreeing} of {len(published)}",
    ]
    if timed := [row for row in rows if "ratio" in row]:
        finished = [row for row in timed if "peer found" in row]
        lines += [
            f"the peer finished {len(finished)} of {len(timed)}, and reached "
            f"{sum(r['peer found'] for r in finished)} of our {sum(r['real'] for r in finished)} "
            f"roots; it reached fewer on {sum(r['peer found'] < r['real'] for r in finished)}",
            f"peer's time over ours: geometric mean "
            f"{statistics.geometric_mean(row['ratio'] for row in timed):.1f}, "
            f"above one on {sum(row['ratio'] > 1 for row in timed)} of {len(timed)}",
        ]
    return "\n".join(lines)


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
@click.option("--cap", default=60.0, show_default=True, help="The peer's CPU seconds a system.")
@click.option("--peer-file", type=Path, help="Keep the peer's long runs here, and reuse them.")
@click.option("--no-peer", is_flag=True, help="Run our solver alone.")
def main(names: tuple[str, ...], cap: float, peer_file: Path | None, no_peer: bool) -> None:
    sizes = {n: polynomial_systems.load(n).bezout_number for n in polynomial_systems.names()}
    small = [name for name, size in sizes.items() if size <= LARGEST_BEZOUT_NUMBER]
    kept = json.loads(peer_file.read_text("utf-8")) if peer_file and peer_file.exists() else {}
    for name in ("mickey", "rose"):  # Compile, or load the cache, before any timing.
        real_roots(polynomial_systems.load(name))
    rows = []
    for name in (bar := tqdm(names or sorted(small, key=sizes.__getitem__), leave=False)):
        bar.set_description(name)
        peer = None if no_peer else kept.get(name) or run_peer(polynomial_systems.load(name), cap)
        if peer_file and peer and peer["seconds"] > LONG_SECONDS and name not in kept:
            kept[name] = peer
            peer_file.write_text(json.dumps(kept), "utf-8")
        rows.append(measure(name, peer))
    print(tabulate(rows, "keys", "github", floatfmt=".3g"), summarise(rows), sep="\n\n")


if __name__ == "__main__":
    main()
