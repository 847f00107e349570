"""A figure's axes, in numbers that pgfplots can hold: it keeps about five digits."""

import math
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction

from derive.core.errors import InputError

NARROW = 10  # lengths from 0, beyond which an axis is shifted
PLAIN = (Fraction(1, 10**4), 10**6)  # the lengths that need no scaling
SELF_TICKED = (Fraction(1, 100), 1000)  # pgfplots ticks well from this length and up to this value
LONGEST_TICK = 11  # characters
MOST_DIGITS = 40  # that the ends of an axis may share


@dataclass(frozen=True)
class Axis:
    """From `low` to `high`. A value is drawn at `(value - origin) / 10^power`."""

    low: Fraction
    high: Fraction
    origin: Fraction = Fraction(0)
    power: int = 0

    @classmethod
    def between(cls, low: Fraction, high: Fraction) -> "Axis":
        length = high - low
        distance = max(abs(low), abs(high)) / length
        if distance > 10**MOST_DIGITS:
            raise InputError(f"the ends of an axis agree in more than {MOST_DIGITS} digits")
        if distance <= NARROW and PLAIN[0] <= length <= PLAIN[1]:
            return cls(low, high)
        power = _decimal(length).adjusted()
        step = Fraction(10) ** (power + 1)
        origin = round((low + high) / 2 / step) * step if distance > NARROW else Fraction(0)
        return cls(low, high, origin, power)

    def __contains__(self, value: Fraction) -> bool:
        return self.low <= value <= self.high

    def __call__(self, value: Fraction, digits: int | None = None) -> str:
        """A coordinate, with digits that place it to a ten-thousandth of the axis."""
        low, high = self._moved(self.low), self._moved(self.high)
        digits = digits or 5 + max(0, int(math.log10(max(abs(low), abs(high)) / (high - low))))
        return f"{self._moved(value):.{digits}g}"

    def ticks(self) -> dict[str, str]:
        """Coordinates with their true values, unless pgfplots can label the axis itself."""
        length = self.high - self.low
        small = max(abs(self.low), abs(self.high)) <= SELF_TICKED[1]
        if small and length >= SELF_TICKED[0] and not self.origin:
            return {}
        labels = self.values()
        if max(map(len, labels.values())) > LONGEST_TICK:
            return {}
        return {self(value): f"${label}$" for value, label in labels.items()}

    def values(self) -> dict[Fraction, str]:
        """Up to seven round values on the axis, as decimals."""
        length = self.high - self.low
        steps = (Fraction(10) ** _decimal(length).adjusted() * k / 10 for k in (2, 5, 10, 20))
        step = next(step for step in steps if length <= 6 * step)
        values = [k * step for k in range(math.ceil(self.low / step), self.high // step + 1)]
        places = max(0, -_decimal(step).adjusted())
        return {value: f"{_decimal(value):.{places}f}" for value in values}

    def titled(self, title: str) -> str:
        """What the coordinates measure, given the LaTeX for what the values do."""
        if not (self.origin or self.power):
            return title
        sign = "-" if self.origin > 0 else "+"
        shift = f"${{}} {sign} {_written(abs(self.origin))}$" if self.origin else ""
        quantity = f"{title or 'value'}{shift}"
        if not self.power:
            return quantity
        bracketed = f"({quantity})" if set(quantity) & set("+-/ ") else quantity
        return rf"{bracketed}$\,/\,10^{{{self.power}}}$"

    def _moved(self, value: Fraction) -> float:
        return float((value - self.origin) / Fraction(10) ** self.power)


def _decimal(value: Fraction) -> Decimal:
    context = Context(prec=2 * MOST_DIGITS)
    return context.divide(value.numerator, value.denominator).normalize(context)


def _written(value: Fraction) -> str:
    decimal = _decimal(value)
    if abs(decimal.adjusted()) < LONGEST_TICK:
        return f"{decimal:f}"
    digits, _, exponent = f"{decimal:e}".partition("e")
    return rf"{digits} \cdot " * (digits != "1") + f"10^{{{int(exponent)}}}"
