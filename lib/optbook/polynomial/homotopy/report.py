"""Turning a census into a result: in the user's variables, and with a verdict in words."""

import numpy as np

from optbook.core.types import Matrix
from optbook.polynomial.homotopy.census import Census
from optbook.polynomial.homotopy.equations import IntArray, times_power_of_two
from optbook.polynomial.homotopy.result import Completeness, Outcome, PathResult, RealRoots

_RISKS = {
    Outcome.INFINITE: "a huge, ill-conditioned root can be taken for infinity",
    Outcome.SINGULAR: "very close roots can be taken for one",
}


def report(variables: tuple[str, ...], census: Census, shifts: IntArray) -> RealRoots:
    """Return the result, undoing the scaling of the variables."""
    ends = times_power_of_two(census.ends, shifts)
    roots = np.flatnonzero(census.real)
    roots = roots[_increasing(ends[roots].real)]
    x, certified = ends[roots].real + 0.0, census.certified[roots]
    if not np.isfinite(x).all():
        raise ValueError("system has a real root above 1e308, which is beyond double precision")
    # The scaling is exact unless it underflows, which these two steps outward cover.
    radius = np.nextafter(np.nextafter(np.ldexp(census.radii[roots], shifts), np.inf), np.inf)
    completeness, verdict = _verdict(census)
    return RealRoots(
        variables=variables,
        x=x,
        certified=certified,
        radius=np.where(certified[:, None], radius, np.nan),
        multiplicity=np.bincount(census.leaders, minlength=len(ends))[roots],
        curve_points=np.ldexp(census.curve_points, shifts),
        completeness=completeness,
        message=f"{_findings(census)} {verdict}",
        paths=_paths(census, ends, roots, shifts),
    )


def report_without_paths(variables: tuple[str, ...], every_point: bool) -> RealRoots:
    """Return the result for a system that every point solves, or one with a constant equation."""
    nothing = np.zeros((0, len(variables)))
    return RealRoots(
        variables=variables,
        x=nothing,
        certified=np.zeros(0, bool),
        radius=nothing,
        multiplicity=np.zeros(0, np.int64),
        curve_points=np.zeros((int(every_point), len(variables))),
        completeness=Completeness.NOT_ESTABLISHED if every_point else Completeness.PROVED,
        message="Every equation is zero, so every point is a solution and no list can hold them."
        if every_point
        else "No real roots. This is proved: an equation is a constant other than zero.",
        paths=(),
    )


def _increasing(x: Matrix) -> IntArray:
    """Order rows by their first six digits, so that rounding errors do not break ties."""
    mantissas, exponents = np.frexp(x)
    rounded = np.ldexp(mantissas.round(6), exponents)
    return np.lexsort(np.hstack([rounded, x]).T[::-1])


def _paths(
    census: Census, ends: np.ndarray, roots: IntArray, shifts: IntArray
) -> tuple[PathResult, ...]:
    bundle, rows = census.bundle, {path: row for row, path in enumerate(roots.tolist())}
    leaders, steps, attempts = (a.tolist() for a in (census.leaders, bundle.steps, bundle.attempts))
    paths = []
    for path, outcome in enumerate(census.outcomes):
        tau = points = None
        if bundle.trails is not None:
            trail = bundle.trails[path]
            tau = 1 / (1 + np.exp(-trail[:, -1].real))
            points = times_power_of_two(trail[:, :-1], shifts)
            if outcome not in (Outcome.INFINITE, Outcome.FAILED):
                tau, points = np.append(tau, 0.0), np.vstack([points, ends[path]])
        paths.append(
            PathResult(
                outcome=outcome,
                x=ends[path],
                root=rows.get(leaders[path]),
                steps=steps[path],
                attempts=attempts[path],
                tau=tau,
                points=points,
            )
        )
    return tuple(paths)


def _findings(census: Census) -> str:
    found, proved = int(census.real.sum()), int(census.certified.sum())
    noun = "isolated real root" if (census.outcomes == Outcome.CURVE).any() else "real root"
    if found == 0:
        return f"No {noun}s found."
    if proved == found:
        return f"{_some(found, noun)}, {'proved' if found == 1 else 'each proved'}."
    if census.surplus:
        reason = "with more equations than variables, the least change can destroy a root"
    elif not census.bundle.is_real:
        reason = "with complex coefficients, the least change can make a root non-real"
    else:
        reason = "such a root is singular or ill-conditioned, and may be a tight cluster"
    return f"{_some(found, noun)}: {proved} proved, and {found - proved} only found ({reason})."


def _verdict(census: Census) -> tuple[Completeness, str]:
    outcomes, doubts = census.outcomes, []
    if (outcomes == Outcome.CURVE).any():
        real = "Real points were" if len(census.curve_points) else "No real point was"
        doubts.append(
            "The complex solutions include a curve or a larger set, and real points on it are not "
            f"listed as roots. {real} reached from it."
        )
    if failed := int((outcomes == Outcome.FAILED).sum()):
        doubts.append(f"{_some(failed, 'path')} failed; another seed may do better.")
    if census.unresolved:
        doubts.append(
            f"{_some(census.unresolved, 'path')} ended at roots too ill-conditioned for double "
            "precision to be sure of."
        )
    if census.bundle.unpaired:
        doubts.append("A complex root was found without its conjugate, so a path was lost.")
    if doubts:
        return Completeness.NOT_ESTABLISHED, " ".join(["The list may be incomplete.", *doubts])
    all_regular = census.surplus == 0 and (outcomes == Outcome.REGULAR).all()
    if all_regular and (census.real == census.certified).all():
        return Completeness.PROVED, (
            f"The list is proved complete: Bézout's theorem allows "
            f"{_some(len(outcomes), 'complex root')}, and each is proved to be real or not."
        )
    risks = [risk for outcome, risk in _RISKS.items() if (outcomes == outcome).any()]
    return Completeness.SUPPORTED, (
        "Every path is accounted for, so the list is complete on numerical evidence, "
        f"but that is not proved{': ' if risks else ''}{', and '.join(risks)}."
    )


def _some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
