"""A graph evaluated at many points at once with numpy, for maps and plots. Nothing is compiled."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Matrix
from solvers.formulas.graph import Graph
from solvers.formulas.operations import Op


def _unless_undefined(function: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, function(a, b))


def _round_half_away(x: Any) -> Any:
    whole = np.trunc(x)
    return whole + np.sign(x) * (np.abs(x - whole) >= 0.5)


_FUNCTIONS: dict[Op, Callable[..., Any]] = {
    op: getattr(np, op.name.lower())
    for op in Op
    if op.name in "ADD SUBTRACT MULTIPLY DIVIDE SQRT EXP LOG10 SIN COS TAN SINH COSH TANH ABS FLOOR CEIL SIGN".split()
} | {
    Op.NEGATE: np.negative,
    Op.POWER: _unless_undefined(np.power),
    Op.LN: np.log,
    Op.ASIN: np.arcsin,
    Op.ACOS: np.arccos,
    Op.ATAN: np.arctan,
    Op.ATAN2: np.arctan2,
    Op.ERF: np.vectorize(math.erf, otypes=[float]),
    Op.MIN: np.minimum,
    Op.MAX: np.maximum,
    Op.ROUND: _round_half_away,
    Op.LESS: _unless_undefined(np.less),
    Op.LESS_EQUAL: _unless_undefined(np.less_equal),
    Op.EQUAL: _unless_undefined(np.equal),
    Op.AND: np.minimum,
    Op.OR: np.maximum,
    Op.IF: lambda condition, then, otherwise: np.where(
        np.isnan(condition), np.nan, np.where(condition != 0, then, otherwise)
    ),
}


def evaluate_arrays(graph: Graph, nodes: Sequence[int], inputs: Sequence[ArrayLike]) -> list[Matrix]:
    """The values of `nodes`, NaN where undefined, each in the shape to which the `inputs` broadcast."""
    arrays = [np.asarray(each, dtype=float) for each in inputs]
    order, wanted = graph.reachable(nodes), set(nodes)
    last_use = {operand: node for node in order for operand in graph.operands[node]}
    values: dict[int, Any] = {}
    with np.errstate(all="ignore"):
        for node in order:
            op, number, known = graph.ops[node], graph.numbers[node], graph.values[node]
            if known is not None or op is Op.INPUT:
                values[node] = arrays[int(number)] if known is None else np.float64(known)
                continue
            operands = [values[operand] for operand in graph.operands[node]]
            value = operands[0] ** number if op is Op.WHOLE_POWER else _FUNCTIONS[op](*operands)
            infinite = np.isinf(value)
            values[node] = np.where(infinite, np.nan, value) if infinite.any() else value
            for operand in set(graph.operands[node]) - wanted:
                if last_use[operand] == node:
                    del values[operand]
    shape = np.broadcast_shapes(*{array.shape for array in arrays})
    return [np.broadcast_to(values[node], shape) for node in nodes]
