"""The constants of the method, and the switches that show what each ingredient adds."""

from typing import NamedTuple

# The constants were chosen on half of the test systems: see docs/measurements/best-method.md.

#: The size of a variable is its absolute value plus this.
SIZE_FLOOR = 0.03
#: A full step that leaves less than this share of the sum of squares needs no search of its line.
GOOD_ENOUGH = 0.1
#: Each such step tightens that share by this factor. Far from the roots, or near a multiple one,
#: full steps converge only linearly, and one search does the work of many.
TIGHTEN = 0.9
#: A step that leaves more than this share is slow, and so many slow steps in a row end a descent.
SLOW, PATIENCE = 0.8, 3
#: The weights change at every step, so fast steps can go round in a circle. This ends that.
LONGEST_DESCENT = 50
#: So many descents only scan their lines. Later ones search exactly, and see distant valleys too.
SCANNING_DESCENTS = 4
#: Levenberg and Marquardt's damping, as a multiple of the weighted sum of squares.
DAMPING = 0.03
#: The number of steps in a leap or a climb.
ESCAPE_STEPS = 10
#: The most that one such step changes a variable, as a multiple of its size.
LEAP_REACH, CLIMB_REACH = 2.0, 0.5
#: From one escape to the next the reach varies, by up to this factor either way.
REACH_SPREAD = 3.0
#: An escape's first step is bent by up to this share of the reach.
NUDGE = 0.02


class Ingredients(NamedTuple):
    """The parts of the method that can be left out. ``method="best"`` has them all."""

    #: Go to the deepest point of the line, when the full step is not good enough.
    line_search: bool = True
    #: Weigh each equation by its gradient.
    weights: bool = True
    #: After a slow Newton step, try a damped direction.
    damping: bool = True
    #: Leave a stall by long Newton steps, each variable's clipped on its own.
    leaps: bool = True
    #: Leave a stall by following Newton's direction through a fold, and uphill beyond it.
    climbs: bool = True
