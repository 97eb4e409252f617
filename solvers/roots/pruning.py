"""Branch and prune: shrink a box, then discard it, prove its root, set it aside or split it.

Boxes wait in a ring and are taken oldest first, so that a continuum or an endless tail cannot starve the rest.
"""

import math

import numpy as np

from solvers.arrays import Indices, Matrix
from solvers.roots.arithmetic import INF, inner, outer
from solvers.roots.enclosure import enclose
from solvers.roots.krawczyk import PROOF_EVALUATIONS, Form, linearize, newton_step, prove
from solvers.roots.propagation import walk_backward
from solvers.roots.tape import Pattern, Tape

Boxes = np.ndarray  # box, unknown, low or high

HEAD, WAITING, EVALUATIONS, SETTLED = range(4)  # the counters
ISOLATED, UNDECIDED = 1, 2  # the verdicts on a settled box
WORTHWHILE = 0.8  # shrinking goes on while some width falls below this share
MOST_ROUNDS = 60
NARROWEST = 1e-13  # relative to an unknown's value
SMALLEST, LARGEST = 1e-100, 1e100  # magnitudes beyond which nothing is split
OFF_CENTRE = 0.4871  # roots are often round numbers, and one on a cut is found twice


@inner
def _copy(source: Matrix, target: Matrix) -> None:
    for j in range(len(source)):
        target[j, 0], target[j, 1] = source[j, 0], source[j, 1]


@inner
def _has_shrunk(before: Matrix, box: Matrix) -> bool:
    for j in range(len(box)):
        if box[j, 1] - box[j, 0] < WORTHWHILE * (before[j, 1] - before[j, 0]):
            return True
        if before[j, 1] - before[j, 0] == INF:
            low, high = box[j, 0], box[j, 1]
            if low - before[j, 0] > 0.5 * abs(low) or before[j, 1] - high > 0.5 * abs(high):
                return True
    return False


@inner
def _cut(low: float, high: float) -> float:
    """Where to split: by magnitude when the ends are orders apart. NaN when the interval is too narrow or too far."""
    near, far = min(abs(low), abs(high)), max(abs(low), abs(high))
    if far < SMALLEST or (far < INF and high - low <= NARROWEST * far):
        return math.nan
    if low < 0 < high:
        return 0.0 if far > 1e4 or far < 1e-6 else low + OFF_CENTRE * (high - low)
    if near > LARGEST:
        return math.nan
    if far > 1e4 and near < 1:
        size = 1.0371
    elif far == INF:
        size = 8 * near * math.sqrt(near)
    elif far > 1e3 * near and (near > SMALLEST or far < 1e-6):
        size = math.sqrt(max(near, far**2 if near <= SMALLEST else near)) * math.sqrt(far)
        size = max(size, 0.01 * far) if far > 1e-6 and near < 1e-6 else size
    else:
        size = near + OFF_CENTRE * (far - near)
    return size if high > 0 else -size


@inner
def _most_influential(pattern: Pattern, form: Form, box: Matrix) -> int:
    """The unknown with the largest share in the equations' variation; −1 when they vary by rounding alone."""
    shares = form.offsets
    for j in range(len(box)):
        shares[j, 1] = 0.0
    for i in range(len(form.residuals)):
        if form.residuals[i, 2] > 4 * form.residuals[i, 1]:
            for entry in range(pattern.row_starts[i], pattern.row_starts[i + 1]):
                j, slope = pattern.columns[entry], abs(form.jacobian[entry, 0]) + form.jacobian[entry, 1]
                shares[j, 1] += slope * (box[j, 1] - box[j, 0]) / form.residuals[i, 2]
    best, largest = -1, 1e-3
    for j in range(len(box)):
        if shares[j, 1] > largest and not math.isnan(_cut(box[j, 0], box[j, 1])):
            best, largest = j, shares[j, 1]
    return best


@inner
def _widest(box: Matrix, turn: int) -> int:
    """The unknown of largest relative width, taking near ties in turn; −1 when none can be split."""
    best, largest = -1, 0.0
    for step in range(len(box)):
        j = (step + turn) % len(box)
        low, high = box[j, 0], box[j, 1]
        if not math.isnan(_cut(low, high)):
            near, far = 0.0 if low < 0 < high else min(abs(low), abs(high)), max(abs(low), abs(high))
            width = (1 - near / far) * (1.0 if far > 1e-6 or near > 0 else 1e-3)
            if width > 2 * largest:
                best, largest = j, width
    return best


@outer
def prune(
    tape: Tape,
    pattern: Pattern,
    form: Form,
    ring: Boxes,
    spare: Boxes,
    settled: Boxes,
    verdicts: Indices,
    counters: Indices,
    pause: int,
    limit: int,
) -> None:
    """Work on the ring until it is empty, `settled` is full, or the evaluations pass `pause`. Never pass `limit`."""
    box, before, capacity = spare[0], spare[1], len(ring)
    limit -= PROOF_EVALUATIONS + 3
    while counters[WAITING] and counters[SETTLED] < len(settled) and counters[EVALUATIONS] <= min(pause, limit):
        counters[WAITING] -= 1
        if counters[WAITING] > 0.9 * capacity:  # newest first needs no further room
            _copy(ring[(counters[HEAD] + counters[WAITING]) % capacity], box)
        else:
            _copy(ring[counters[HEAD]], box)
            counters[HEAD] = (counters[HEAD] + 1) % capacity

        possible, smooth = True, False
        for _ in range(MOST_ROUNDS):
            _copy(box, before)
            counters[EVALUATIONS] += 1
            enclose(tape, box)
            possible, smooth = walk_backward(tape, box), False
            if possible and not _has_shrunk(before, box):
                counters[EVALUATIONS] += 2
                smooth = linearize(tape, pattern, form, box)
                possible = not smooth or newton_step(pattern, form, box)
            if not possible or counters[EVALUATIONS] > limit or not _has_shrunk(before, box):
                break
        if not possible:
            continue

        j = _most_influential(pattern, form, box) if smooth else _widest(box, counters[EVALUATIONS])
        if j >= 0 and counters[WAITING] + 2 <= capacity:
            cut = _cut(box[j, 0], box[j, 1])
            for side in range(2):
                half = ring[(counters[HEAD] + counters[WAITING]) % capacity]
                _copy(box, half)
                half[j, 1 - side] = cut
                counters[WAITING] += 1
            continue

        place = counters[SETTLED]
        counters[SETTLED] += 1
        counters[EVALUATIONS] += PROOF_EVALUATIONS
        _copy(box, before)
        verdicts[place] = ISOLATED
        if not prove(tape, pattern, form, before, settled[place]):
            verdicts[place] = UNDECIDED
            _copy(box, settled[place])
