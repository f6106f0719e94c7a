"""Polynomials in exact rational arithmetic, for the few places where rounding could mislead."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

Monomial = tuple[int, ...]
Term = tuple[Fraction, Monomial]


def as_typed(number: float) -> Fraction:
    """Return the short decimal or simple fraction that rounds to a number, or else its value."""
    return _simple_form(number) or _decimal(number, 15) or Fraction(number)


def looks_exact(number: float) -> bool:
    """Whether a number is too simple to be an irrational one that was rounded."""
    return _simple_form(number) is not None


def _simple_form(number: float) -> Fraction | None:
    """One number in ten is a decimal of 15 digits by chance, but few have one of these forms."""
    if number.is_integer() and abs(number) < 2**53:
        return Fraction(number)
    if decimal := _decimal(number, 12):
        return decimal
    fraction = Fraction(number).limit_denominator(10**6)
    return fraction if float(fraction) == number and abs(fraction.numerator) < 10**7 else None


def _decimal(number: float, digits: int) -> Fraction | None:
    text = f"{number:.{digits}g}"
    return Fraction(text) if float(text) == number else None


def value_at(terms: Iterable[Term], x: Sequence[float]) -> Fraction:
    """Return a polynomial's value."""
    point = [Fraction(coordinate) for coordinate in x]
    values = (
        math.prod((z**e for z, e in zip(point, monomial, strict=True) if e), start=coefficient)
        for coefficient, monomial in terms
    )
    return sum(values, Fraction())


def shifted(terms: Sequence[Term], centre: Sequence[float]) -> dict[Monomial, Fraction]:
    """Multiply out ``p(centre + w)``, and return the coefficient of each monomial in w."""
    # Over one denominator, since fractions would spend their time on common divisors.
    denominator = math.lcm(*(coefficient.denominator for coefficient, _ in terms))
    totals: dict[Monomial, int] = defaultdict(int)
    for coefficient, monomial in terms:
        totals[monomial] += coefficient.numerator * (denominator // coefficient.denominator)
    for j, coordinate in enumerate(centre):
        highest = max((monomial[j] for monomial in totals), default=0)
        if coordinate and highest:
            p, q = coordinate.as_integer_ratio()
            powers = [p**k * q ** (highest - k) for k in range(highest + 1)]
            before, totals, denominator = totals, defaultdict(int), denominator * powers[0]
            for monomial, total in before.items():
                head, e, tail = monomial[:j], monomial[j], monomial[j + 1 :]
                for k in range(e + 1):
                    totals[(*head, k, *tail)] += total * math.comb(e, k) * powers[e - k]
    return {monomial: Fraction(total, denominator) for monomial, total in totals.items()}
