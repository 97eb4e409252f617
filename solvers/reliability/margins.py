"""The margin of a limit state at a point of standard space, for kernels."""

import math
from typing import Any, NamedTuple

import numpy as np

from solvers.arrays import Indices, Matrix, Vector
from solvers.calling import call
from solvers.compiling import kernel
from solvers.reliability.distributions import EXPONENTIAL, LOGISTIC
from solvers.reliability.limit_state import LimitState, joined
from solvers.reliability.shapes import CELLS, CELLS_PER_UNIT, NORMAL, REACH, cubic_table

# These kernels allocate nothing. Without reference counts, threads that share an array do not contend for it.
lean_kernel: Any = kernel(_nrt=False)
inlined_kernel: Any = kernel(_nrt=False, forceinline=True)
_joined = inlined_kernel(joined)
CACHE_LINE = 16  # doubles, generously


class Margin(NamedTuple):
    """A `LimitState` as arrays. Threads share it."""

    address: int
    data: Vector
    factor: Matrix  # empty without correlations
    forms: Indices  # for each variable, its link and the first row of its table, or −1 for none
    coefficients: Matrix
    tables: Matrix
    first_output: int
    sign: float
    allowances: Vector
    weights: Vector  # bring the terms to one scale
    gates: Indices
    limits: Indices


class Workspace(NamedTuple):
    """What one thread writes to."""

    u: Vector
    x: Vector
    out: Vector
    scratch: Vector
    values: Vector


def packed(state: LimitState, weights: Vector | None = None) -> Margin:
    space, logic = state.space, state.logic
    shapes = list(dict.fromkeys(variable.shape for variable in space.marginals if variable.shape != NORMAL))
    first_rows = {shape: index * CELLS for index, shape in enumerate(shapes)}
    return Margin(
        state.function.address,
        state.function.data,
        np.zeros((0, 0)) if space.factor is None else space.factor,
        np.array([(variable.link, first_rows.get(variable.shape, -1)) for variable in space.marginals], dtype=np.int64),
        space.coefficients,
        np.concatenate([np.zeros((0, 4)), *map(cubic_table, shapes)]),
        logic.first_output,
        logic.sign,
        logic.allowances,
        np.ones(len(logic.allowances)) if weights is None else weights,
        logic.gates,
        logic.limits,
    )


def own_array(size: int, dtype: Any = float) -> Any:
    """Zeros that share no cache line with what another thread writes to."""
    return np.zeros(size + 2 * CACHE_LINE, dtype)[CACHE_LINE:-CACHE_LINE]


def new_workspace(state: LimitState) -> Workspace:
    function, logic = state.function, state.logic
    sizes = (state.space.size, function.inputs, function.outputs, max(function.scratch_size, 1))
    work = Workspace(*map(own_array, (*sizes, len(logic.allowances) + len(logic.gates))))
    work.x[: len(state.fixed)] = state.fixed
    return work


@inlined_kernel
def _physical(margin: Margin, i: int, z: float) -> float:
    t = z
    if margin.forms[i, 1] >= 0:
        position = min(max((z + REACH) * CELLS_PER_UNIT, 0.0), CELLS - 1e-9)
        cell = int(position)
        s, row, tables = position - cell, np.uint64(margin.forms[i, 1] + cell), margin.tables
        t = tables[row, 0] + s * (tables[row, 1] + s * (tables[row, 2] + s * tables[row, 3]))
    t *= margin.coefficients[i, 2]
    if margin.forms[i, 0] == EXPONENTIAL:
        t = math.exp(t)
    elif margin.forms[i, 0] == LOGISTIC:
        t = 1.0 / (1.0 + math.exp(-t))
    return float(margin.coefficients[i, 0] + margin.coefficients[i, 1] * t)


@inlined_kernel
def margin_at(margin: Margin, work: Workspace) -> float:
    """The system's margin at `work.u`, NaN where it is undefined. Those of its parts are left in `work.values`."""
    u, values, size = work.u, work.values, len(work.u)
    fixed = len(work.x) - size
    for i in range(size):
        z = u[i]
        if len(margin.factor):
            z = 0.0
            for j in range(i + 1):
                z += margin.factor[i, j] * u[j]
        work.x[np.uint64(fixed + i)] = _physical(margin, i, z)
    if call(margin.address, work.x, work.out, margin.data, work.scratch):
        return math.nan
    terms, value = len(margin.allowances), 0.0
    for j in range(terms):
        value = (margin.allowances[j] + margin.sign * work.out[np.uint64(margin.first_output + j)]) * margin.weights[j]
        values[j] = value
    for k in range(len(margin.gates)):
        value = _joined(margin.gates[k, 0], values[margin.gates[k, 1]], values[margin.gates[k, 2]])
        values[terms + k] = value
    return value
