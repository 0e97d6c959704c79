"""Inside the planner every quantity is an integer, so a load exactly at a limit is legal.

Lengths are micrometres. Weights are read to the gram and counted in half grams: every weight
is then even, which keeps the moment of an item about its own middle whole.
"""

METRE = 1_000_000
GRAM = 2
KILOGRAM = 1000 * GRAM


def from_m(metres: float) -> int:
    return round(metres * METRE)


def from_kg(kilograms: float) -> int:
    return round(kilograms * 1000) * GRAM


def ceil_div(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)


def round_div(numerator: int, denominator: int) -> int:
    return (2 * numerator + denominator) // (2 * denominator)
