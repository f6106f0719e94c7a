"""Polynomials in exact rational arithmetic, for the few places where rounding could mislead."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product

Monomial = tuple[int, ...]
Term = tuple[Fraction, Monomial]


def is_short(number: float) -> bool:
    """Whether a decimal of at most 15 digits rounds to the number. No two such decimals do."""
    return float(f"{number:.15g}") == number


def as_typed(number: float) -> Fraction:
    """Return the short decimal that the number stands for or, if there is none, its own value."""
    return Fraction(f"{number:.15g}") if is_short(number) else Fraction(number)


def value_at(terms: Iterable[Term], x: Sequence[float]) -> Fraction:
    """Return a polynomial's value."""
    point = [Fraction(coordinate) for coordinate in x]
    values = (
        math.prod((z**e for z, e in zip(point, monomial, strict=True) if e), start=coefficient)
        for coefficient, monomial in terms
    )
    return sum(values, Fraction())


def shifted(terms: Iterable[Term], centre: Sequence[float]) -> dict[Monomial, Fraction]:
    """Multiply out ``p(centre + w)``, and return the coefficient of each monomial in w."""
    point = [Fraction(coordinate) for coordinate in centre]
    totals: dict[Monomial, Fraction] = defaultdict(Fraction)
    for coefficient, monomial in terms:
        binomials = [
            [(k, math.comb(e, k) * z ** (e - k)) for k in range(e + 1)] if z and e else [(e, 1)]
            for z, e in zip(point, monomial, strict=True)
        ]
        for choice in product(*binomials):
            powers, factors = zip(*choice, strict=True)
            totals[powers] += math.prod((f for f in factors if f != 1), start=coefficient)
    return totals
