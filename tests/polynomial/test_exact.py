from fractions import Fraction

import numpy as np
import pytest
import sympy

from optbook.polynomial.exact import as_typed, looks_exact, shifted, value_at


@pytest.mark.parametrize(
    ("number", "meant"),
    [
        (0.1, Fraction(1, 10)),
        (-3e40, -3 * 10**40),
        (2.0**-70, Fraction(1, 2**70)),
        (0.0, 0),
        (4 / 81, Fraction(4, 81)),
    ],
)
def test_a_number_is_read_as_a_short_decimal_or_a_simple_fraction_or_as_itself(number, meant):
    assert as_typed(number) == meant


def test_a_rounded_irrational_number_does_not_look_exact():
    assert all(map(looks_exact, [0.0, 2.0**52, 1.25e-30, -1 / 3]))
    assert not any(map(looks_exact, [2**0.5, 2.82842712474619, 2.0**60 + 256]))


@pytest.mark.parametrize("seed", range(5))
def test_a_shift_agrees_with_sympy(seed):
    rng, w = np.random.default_rng(seed), sympy.symbols("w:3")
    terms = [(Fraction(k - 3, 7), tuple(rng.integers(0, 4, 3).tolist())) for k in range(7)]
    centre = [rng.normal(), 0.0, 1e5 * rng.normal()]
    moved = [sympy.Rational(c) + v for c, v in zip(centre, w, strict=True)]
    expected = sympy.Poly(sum(c * sympy.prod(map(pow, moved, m)) for c, m in terms), *w)
    assert {m: c for m, c in shifted(terms, centre).items() if c} == expected.as_dict()
    assert value_at(terms, centre) == expected.coeff_monomial(1)
