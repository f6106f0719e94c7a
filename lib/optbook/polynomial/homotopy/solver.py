"""All real roots of a polynomial system."""

import math
from collections.abc import Callable

import numpy as np

from optbook.core.arguments import as_count
from optbook.polynomial.descent.workers import available_cores
from optbook.polynomial.homotopy.census import Census
from optbook.polynomial.homotopy.equations import Equations, balance, make_square
from optbook.polynomial.homotopy.lens import Lens
from optbook.polynomial.homotopy.paths import Bundle
from optbook.polynomial.homotopy.report import report, report_without_paths
from optbook.polynomial.homotopy.result import RealRoots
from optbook.polynomial.system import PolynomialSystem

#: The most paths that :func:`real_roots` follows unless it is told otherwise.
MAX_PATHS = 100_000
_MOST_PATHS_EVER = 5_000_000  # Their account alone takes gigabytes.
_MAX_RECORDED_PATHS = 2_000
_MAX_DEGREE, _MAX_VARIABLES = 1_000, 100


class TooManyPaths(ValueError):
    """The system needs more paths than ``max_paths`` allows."""


def real_roots(
    system: PolynomialSystem,
    *,
    max_paths: int = MAX_PATHS,
    workers: int | None = None,
    seed: int = 0,
    record: bool = False,
    progress: Callable[[int], object] | None = None,
) -> RealRoots:
    """Find every isolated real root of a polynomial system, and prove the regular ones.

    The roots of an easy system are carried along paths to all the complex roots of this one. There
    are as many paths as the product of the equations' degrees, and each is accounted for.

    Parameters
    ----------
    system : PolynomialSystem
        Any number of equations, with real or complex coefficients. Roots can be proved real only
        when the coefficients are real and there are as many equations as variables.
    max_paths : int, optional
        A system that needs more paths than this is refused at once. The ceiling is 5,000,000.
    workers : int, optional
        The number of threads, by default one for each core. It does not change the answer.
    seed : int, optional
        Chooses the paths. Another seed is an independent check of a list that is not proved.
    record : bool, optional
        Keep the points of every path, to draw them. At most 2,000 paths are recorded.
    progress : callable, optional
        Called with the number of paths finished since its last call, on the first pass.

    Returns
    -------
    RealRoots
        ``x`` has a row for each root and ``certified`` a flag for each. ``completeness`` says
        whether it is proved, numerically supported or not established that there are no others.

    Raises
    ------
    TooManyPaths
        If the system needs more than ``max_paths`` paths. It is a ``ValueError``.

    Examples
    --------
    >>> from optbook import PolynomialSystem, real_roots
    >>> roots = real_roots(PolynomialSystem.parse("x^2 + y^2 - 25; x - y - 1;"))
    >>> roots.x.round(12).tolist()
    [[-3.0, -4.0], [4.0, 3.0]]
    >>> print(roots.completeness)
    proved
    """
    equations = _nonzero_equations(system)
    max_paths = min(as_count(max_paths, "max_paths"), _MOST_PATHS_EVER)
    workers = available_cores() if workers is None else as_count(workers, "workers")
    rng = np.random.default_rng(as_count(seed, "seed", least=0))
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function or None, not {progress!r}")

    variables, paths = system.variables, _count_paths(equations)
    if paths == 0:
        return report_without_paths(variables, every_point=len(equations.coefficients) == 0)
    _check_size(equations, paths, max_paths, record)

    with np.errstate(all="ignore"):
        scaled, shifts = balance(equations)
        lens = Lens(equations, scaled)
        census = _survey(lens, rng, record, workers, progress)
        if census.deserves_second_try:
            second = _survey(lens, rng, record, workers, None)
            census = min(census, second, key=lambda c: (-c.certified.sum(), c.losses))
        return report(variables, census, shifts)


def count_paths(system: PolynomialSystem) -> int:
    """Return the number of paths that :func:`real_roots` follows for a system.

    It is the product of the n highest degrees, where n is the number of variables. It is zero if
    an equation is a constant other than zero, or if every equation is zero.
    """
    return _count_paths(_nonzero_equations(system))


def _count_paths(equations: Equations) -> int:
    degrees = sorted(equations.degrees.tolist(), reverse=True)
    if not degrees or degrees[-1] == 0:
        return 0
    return math.prod(degrees[: equations.exponents.shape[1]])


def _nonzero_equations(system: PolynomialSystem) -> Equations:
    if not isinstance(system, PolynomialSystem):
        raise ValueError(
            f"system must be a PolynomialSystem, not {type(system).__name__}; "
            "make one with PolynomialSystem.parse(text) or PolynomialSystem.read(path)"
        )
    # An equation that is zero has no terms, so its offset repeats.
    offsets = np.array(sorted(set(system.offsets.tolist())), dtype=np.int64)
    return Equations(system.coefficients.astype(complex), system.exponents.copy(), offsets)


def _check_size(equations: Equations, paths: int, max_paths: int, record: bool) -> None:
    descent = (
        "Many-start descent finds some roots of a system of any size, with no promise of all: "
        "deepest_descent_many(system, starts), or 'optbook solve FILE --starts STARTS'."
    )
    if paths > max_paths:
        needed = f"{paths:,}" if paths < 10**15 else f"about 1e{math.log10(paths):.0f}"
        raise TooManyPaths(
            f"finding all roots takes {needed} paths, and the limit is {max_paths:,} "
            f"(max_paths, or --max-paths). {descent}"
        )
    degree, n = equations.degrees.max(), equations.exponents.shape[1]
    if degree > _MAX_DEGREE or n > _MAX_VARIABLES:
        raise ValueError(
            f"system has degree {degree:,} in {n:,} variables, and the limits for finding all "
            f"roots are degree {_MAX_DEGREE:,} and {_MAX_VARIABLES} variables. {descent}"
        )
    if record and paths > _MAX_RECORDED_PATHS:
        raise ValueError(
            f"record=True keeps at most {_MAX_RECORDED_PATHS:,} paths, and there are {paths:,}"
        )


def _survey(
    lens: Lens,
    rng: np.random.Generator,
    record: bool,
    workers: int,
    progress: Callable[[int], object] | None,
) -> Census:
    bundle = Bundle(make_square(lens.equations, rng), rng, record)
    bundle.follow_all(workers, progress)
    census = Census(lens.equations, bundle, rng)
    for _ in range(2):  # The first look may bring failed paths together in a new cluster.
        if not lens.look_closer(census):
            break
        census = Census(lens.equations, bundle, rng)
    return census
