"""The variables of a problem as an optimizer searches them: allowed values, and a finite box to draw points from."""

import math
from bisect import bisect_left
from fractions import Fraction
from itertools import pairwise

import numpy as np

from solvers.arrays import Flags, Vector
from solvers.errors import InputError
from solvers.problem import Range

OPEN_REACH = 100.0  # an infinite bound is first taken to lie this many times the variable's size away
LARGEST = 1e100  # bounds beyond this stand for infinity, and would overflow a method's arithmetic

# A step is a fraction, so that three steps of 0.1 make 0.3 and not 0.30000000000000004.
AXIS = np.dtype(
    [(name, np.float64) for name in ("least", "most", "numerator", "denominator")]
    + [("first", np.int64), ("listed", np.int64)]
)


class Space:
    """`least..most` are the allowed values; `low..high` is the same, but finite.

    A *position* is a point whose listed variables are indices into their choices.
    """

    def __init__(self, ranges: tuple[Range, ...]) -> None:
        self.ranges = ranges
        self.choices = np.array([choice for variable in ranges for choice in variable.choices], dtype=float)
        firsts = np.cumsum([0, *(len(variable.choices) for variable in ranges)])
        self.axes = np.array([(*_allowed(v), firsts[d], len(v.choices)) for d, v in enumerate(ranges)], dtype=AXIS)
        self.least, self.most = self.axes["least"].copy(), self.axes["most"].copy()
        self.is_listed = self.axes["listed"] > 0
        self.spacing = np.where(self.is_listed, 1.0, self.axes["numerator"] / self.axes["denominator"])  # of positions
        self.is_discrete = self.spacing > 0
        self._stepped = np.flatnonzero(self.is_discrete & ~self.is_listed)
        self._times, self._over = self.axes["numerator"][self._stepped], self.axes["denominator"][self._stepped]
        self._halfways = {d: [(a + b) / 2 for a, b in pairwise(v.choices)] for d, v in enumerate(ranges) if v.choices}
        self.is_open = _is_far(self.least) | _is_far(self.most)
        sides = [_finite(*side) for side in zip(ranges, self.least.tolist(), self.most.tolist(), strict=True)]
        self.low, self.high = np.array(sides, dtype=float).reshape(-1, 2).T.copy()

    def __len__(self) -> int:
        return len(self.ranges)

    def box(self) -> tuple[Vector, Vector]:
        """The corners of the box of positions."""
        return np.where(self.is_listed, 0.0, self.low), np.where(self.is_listed, self.axes["listed"] - 1.0, self.high)

    def even_box(self) -> tuple[Vector, Vector]:
        """That box widened by half a step, so that the first and last values are drawn as often as the others."""
        low, high = self.box()
        return low - 0.5 * self.spacing, high + 0.5 * self.spacing

    def counts(self) -> list[float]:
        """How many values each variable has; infinite for a continuous or an unbounded one."""
        low, high = self.box()
        return [
            1 if a == b else round((b - a) / gap) + 1 if gap and not is_open else math.inf
            for a, b, gap, is_open in zip(low, high, self.spacing, self.is_open, strict=True)
        ]

    def position_of(self, x: Vector) -> Vector:
        position = np.array(x, dtype=float)
        for d, halfways in self._halfways.items():
            position[d] = bisect_left(halfways, x[d])
        return position

    def point_of(self, position: Vector) -> Vector:
        """The allowed point nearest to a position."""
        x = position.copy()
        if len(stepped := self._stepped):
            x[stepped] = np.rint(x[stepped] * self._over / self._times) * self._times / self._over + 0.0
        for d, halfways in self._halfways.items():
            x[d] = self.ranges[d].choices[min(max(math.ceil(position[d] - 0.5), 0), len(halfways))]
        return np.minimum(np.maximum(x, self.least), self.most)

    def nearest(self, x: Vector) -> Vector:
        """The allowed point nearest to `x`."""
        return self.point_of(self.position_of(x))

    def around(self, d: int, value: float) -> tuple[float, float]:
        """The allowed values of discrete variable `d` on either side of `value`; the same twice when it is one."""
        if choices := self.ranges[d].choices:
            k = bisect_left(choices, value)
            below, above = choices[max(k - 1, 0)], choices[min(k, len(choices) - 1)]
        else:
            least, most, times, over, *_ = self.axes[d].item()
            k = math.floor(value * over / times)
            below, above = max(k * times / over, least), min((k + 1) * times / over, most)
        nearest = below if value - below < above - value else above
        return (nearest, nearest) if abs(value - nearest) <= 1e-7 * (above - below) else (below, above)

    def present(self) -> Vector | None:
        """The model's present values, the middle of its range for a variable without one; None if none has one."""
        if all(variable.start is None for variable in self.ranges):
            return None
        middle = 0.5 * (self.low + self.high)
        return self.nearest(np.array([middle[d] if v.start is None else v.start for d, v in enumerate(self.ranges)]))

    def draw(self, random: np.random.Generator, *, any_magnitude: bool = False) -> Vector:
        """A point of the box, off the steps; with `any_magnitude`, as likely to be small as large."""
        x: Vector = self.low + random.random(len(self)) * (self.high - self.low)
        if any_magnitude:
            largest = np.maximum(np.abs(self.low), np.abs(self.high))
            smallest = np.where(self.low * self.high > 0, np.minimum(np.abs(self.low), np.abs(self.high)), 0.0)
            smallest = np.where(smallest > 0, smallest, 1e-3 * np.minimum(largest, 100.0))
            share = random.random(len(x))
            x = np.clip(np.sign(x) * smallest**share * largest ** (1 - share), self.low, self.high)
        return x

    def widen_to(self, x: Vector) -> bool:
        """Move out each made-up side of the box that `x` is near or beyond; say whether any moved."""
        width = self.high - self.low
        down = _is_far(self.least) & (x < self.low + 0.05 * width)
        up = _is_far(self.most) & (x > self.high - 0.05 * width)
        reach = 10 * np.maximum(width, np.abs(x))
        self.low = np.maximum(np.where(down, self.low - reach, self.low), self.least)
        self.high = np.minimum(np.where(up, self.high + reach, self.high), self.most)
        return bool((down | up).any())


def _is_far(bound: Vector) -> Flags:
    return np.abs(bound) >= LARGEST


def _allowed(variable: Range) -> tuple[float, float, float, float]:
    """The least and the greatest allowed value, and the step as a fraction."""
    if variable.choices:
        return variable.choices[0], variable.choices[-1], 0.0, 1.0
    least, most, step = float(variable.low), float(variable.high), Fraction(repr(float(variable.step)))
    if step and math.isfinite(least):
        least = max(least, float(math.ceil(least / step - 1e-9) * step))
    if step and math.isfinite(most):
        most = min(most, float(math.floor(most / step + 1e-9) * step))
    if not least <= most and step and variable.low == variable.high and math.isclose(least, most):
        least = most = variable.low
    if not least <= most or least == math.inf or most == -math.inf:
        within = f"multiple of {variable.step:g}" if step else "value"
        raise InputError(f"no {within} lies between {variable.low:g} and {variable.high:g}", variable.name)
    least, most = max(least, min(-LARGEST, most)), min(most, max(LARGEST, least))
    if max(step.numerator, step.denominator) > 10**9:
        return least, most, float(step), 1.0
    return least, most, step.numerator, step.denominator


def _finite(variable: Range, least: float, most: float) -> tuple[float, float]:
    has_low, has_high = abs(least) < LARGEST, abs(most) < LARGEST
    anchor = min(max(variable.start or 0.0, least), most)
    reach = OPEN_REACH * max(abs(anchor) or 1.0, variable.step)
    return (least if has_low else max(anchor - reach, least)), (most if has_high else min(anchor + reach, most))
