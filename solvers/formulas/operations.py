"""The operations of the formula language, and their values in double precision."""

import math
import operator
from collections.abc import Callable
from enum import IntEnum, auto


class Op(IntEnum):
    """What a node of a graph does. A condition is 1, 0, or NaN when it is undefined."""

    CONSTANT = 0
    INPUT = auto()
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    NEGATE = auto()
    WHOLE_POWER = auto()  # one operand; the exponent, not 0 or 1, is the node's number
    POWER = auto()
    SQRT = auto()
    EXP = auto()
    LN = auto()
    LOG10 = auto()
    SIN = auto()
    COS = auto()
    TAN = auto()
    ASIN = auto()
    ACOS = auto()
    ATAN = auto()
    ATAN2 = auto()
    SINH = auto()
    COSH = auto()
    TANH = auto()
    ERF = auto()
    ABS = auto()
    MIN = auto()
    MAX = auto()
    FLOOR = auto()
    CEIL = auto()
    ROUND = auto()
    SIGN = auto()
    LESS = auto()
    LESS_EQUAL = auto()
    EQUAL = auto()
    AND = auto()
    OR = auto()
    IF = auto()  # condition, then, else; only the chosen branch has to be defined


JUMPS = frozenset({Op.FLOOR, Op.CEIL, Op.ROUND, Op.SIGN, Op.IF})
CORNERS = frozenset({Op.ABS, Op.MIN, Op.MAX})
CONDITIONS = frozenset({Op.LESS, Op.LESS_EQUAL, Op.EQUAL, Op.AND, Op.OR})

FUNCTIONS: dict[str, Op] = {
    name: Op[name.upper()]
    for name in "sin cos tan asin acos atan atan2 sinh cosh tanh exp ln log10 sqrt abs min max "
    "floor ceil round sign erf".split()
} | {"log": Op.LN}


def _round_half_away(x: float) -> float:
    whole = math.trunc(x)
    return whole + math.copysign(1, x) if abs(x - whole) >= 0.5 else whole


_VALUES: dict[Op, Callable[..., float]] = {
    op: getattr(math, name) for name, op in FUNCTIONS.items() if hasattr(math, name)
} | {
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MULTIPLY: operator.mul,
    Op.DIVIDE: operator.truediv,
    Op.NEGATE: operator.neg,
    Op.WHOLE_POWER: math.pow,
    Op.POWER: math.pow,
    Op.ABS: abs,
    Op.MIN: min,
    Op.MAX: max,
    Op.ROUND: _round_half_away,
    Op.SIGN: lambda x: (x > 0) - (x < 0),
    Op.LESS: operator.lt,
    Op.LESS_EQUAL: operator.le,
    Op.EQUAL: operator.eq,
    Op.AND: min,
    Op.OR: max,
}


def compute(op: Op, *operands: float) -> float:
    """The value of an operation, NaN where it is undefined."""
    if op is Op.IF:
        return math.nan if math.isnan(operands[0]) else operands[1 if operands[0] else 2]
    if any(map(math.isnan, operands)):
        return math.nan
    try:
        return float(_VALUES[op](*operands))
    except (ArithmeticError, ValueError):
        return math.nan
