"""The method itself: descend until progress stalls, escape, and descend again."""

from optbook.core.types import Vector
from optbook.polynomial.best.model import direction, linearise, scatter
from optbook.polynomial.best.scan import deepest_valley
from optbook.polynomial.best.settings import (
    CLIMB_REACH,
    DAMPING,
    ESCAPE_STEPS,
    GOOD_ENOUGH,
    LEAP_REACH,
    LONGEST_DESCENT,
    NUDGE,
    PATIENCE,
    REACH_SPREAD,
    SCANNING_DESCENTS,
    SLOW,
    TIGHTEN,
)
from optbook.polynomial.best.walk import (
    CLIMB,
    DAMPED,
    LEAP,
    NEWTON,
    Walk,
    begin,
    is_over,
    take_step,
    try_step,
)
from optbook.polynomial.kernels import (
    euclidean_minimum,
    expand_on_line,
    inlined,
    kernel,
    max_norm,
    sum_of_squares,
)


@inlined
def find_root(walk: Walk, start: Vector) -> None:
    """Alternate descents with escapes, which are leaps and climbs in turn."""
    leaps, climbs = walk.ingredients.leaps, walk.ingredients.climbs
    begin(walk, start)
    stalls = 0
    while not is_over(walk):
        descend(walk, stalls >= SCANNING_DESCENTS)
        stalls += 1
        if leaps or climbs:
            escape(walk, stalls, climbs and (stalls % 2 == 0 or not leaps))


@kernel
def descend(walk: Walk, exact: bool) -> None:
    """Go down along Newton's direction or, after a slow step, a damped one, until that stalls."""
    model, slow_steps, enough = walk.model, 0, GOOD_ENOUGH
    for _ in range(LONGEST_DESCENT):
        if is_over(walk) or slow_steps == PATIENCE:
            return
        damped = walk.ingredients.damping and slow_steps % 2 == 1
        linearise(walk.tables, walk.x, walk.f, walk.work.monomials, walk.ingredients.weights, model)
        direction(model, DAMPING if damped else 0.0, walk.u)
        for j in range(len(walk.x)):
            walk.s[j] = walk.u[j] * model.sizes[j]
        before = sum_of_squares(model.b)
        t, residual = 1.0, try_step(walk, 1.0)
        if depth(walk) < enough * before:
            enough *= TIGHTEN
        elif walk.ingredients.line_search:
            t, enough = deepest_point(walk, exact), GOOD_ENOUGH
            residual = try_step(walk, t)
        slow_steps = 0 if depth(walk) < SLOW * before else slow_steps + 1
        take_step(walk, t, residual, DAMPED if damped else NEWTON)


@kernel
def escape(walk: Walk, stalls: int, climbing: bool) -> None:
    """Take Newton steps whatever they do to the residual, clipping each variable's on its own.

    A descent stalls at a fold, where the Jacobian is singular and Newton's direction turns round.
    A leap follows it, in long steps. A climb keeps its heading instead, in short steps, and so
    goes up the far side of the fold, towards the next valley.
    """
    model, u, n = walk.model, walk.u, len(walk.x)
    reach = (CLIMB_REACH if climbing else LEAP_REACH) * REACH_SPREAD ** scatter(stalls)
    for step in range(ESCAPE_STEPS):
        if is_over(walk):
            return
        linearise(walk.tables, walk.x, walk.f, walk.work.monomials, walk.ingredients.weights, model)
        direction(model, 0.0, u)
        agreement = 0.0
        for j in range(n):
            agreement += walk.heading[j] * u[j] * model.sizes[j]
        sign = -1.0 if climbing and step > 0 and agreement < 0.0 else 1.0
        for j in range(n):
            walk.heading[j] = sign * u[j] * model.sizes[j]
            change = min(max(sign * u[j], -reach), reach)
            if step == 0:  # Newton's steps never leave a plane of symmetry, such as x = y.
                change += NUDGE * reach * scatter(stalls * n + j)
            walk.s[j] = change * model.sizes[j]
        take_step(walk, 1.0, try_step(walk, 1.0), CLIMB if climbing else LEAP)


@inlined
def deepest_point(walk: Walk, exact: bool) -> float:
    """Return the t for which the weighted sum of squares at x + t s is least, or a scan's guess."""
    unit = 1.0 / max(max_norm(walk.u), 1e-100)  # The scan's points are in units of the sizes.
    for j in range(len(walk.x)):
        walk.trial[j] = unit * walk.s[j]
    expand_on_line(walk.tables, walk.x, walk.trial, walk.work)
    lines = walk.work.lines
    for i in range(len(lines)):
        for power in range(lines.shape[1]):
            lines[i, power] *= walk.model.weights[i]
    if exact:
        return unit * euclidean_minimum(lines, walk.work)[0]
    return unit * deepest_valley(lines, walk.work.slope, walk.scan)


@inlined
def depth(walk: Walk) -> float:
    """Return the weighted sum of squares at the point that was tried last."""
    total = 0.0
    for i in range(len(walk.f)):
        total += (walk.model.weights[i] * walk.f[i]) ** 2
    return total
