"""`auto`: intervals for as long as they are worth it, and Newton's method wherever they leave a doubt."""

from collections.abc import Iterator

from solvers.roots.collection import Collection, Steps
from solvers.roots.interval import (
    BranchAndPrune,
    IntervalOptions,
    rule_out_a_second_root,
    seek_nearest_miss,
    solve_large,
)
from solvers.roots.newton import Newton
from solvers.roots.system import Roots, System
from solvers.solver import Progress, Solver

FIRST_SHARE = 0.1  # of the allowance: most systems are finished within it
PATIENCE = 60


def steps(found: Collection, effort: float) -> Steps:
    newton = Newton(found, effort)
    patience = max(3, round(PATIENCE * min(effort, 100) ** 0.5))
    if found.evaluator.is_large:
        yield from solve_large(found, newton)
        if found.roots and not found.complete and not found.samples:
            yield from newton.from_each(newton.scattered_starts(), patience // 4 + 1)
        return
    boxes = BranchAndPrune(found, effort)
    yield from boxes.advance(FIRST_SHARE)
    if boxes.waiting:
        found.stage = "Newton"
        yield from newton.from_guess()
        yield from newton.from_each(newton.scattered_starts(boxes.open_boxes()), patience // 10 + 1)
        rule_out_a_second_root(found, newton.box)
        if not found.complete and not found.samples:  # a continuum can never be covered
            yield from boxes.advance()
    if not found.complete:
        yield from _settle_doubts(found, boxes, newton, patience // 4 + 1 if found.samples else patience)
    yield from seek_nearest_miss(found, newton)


def _settle_doubts(found: Collection, boxes: BranchAndPrune, newton: Newton, patience: int) -> Steps:
    yield from boxes.examine_leftovers(newton, patience // 2 + 1)
    found.stage = "Newton"
    yield from newton.from_guess()
    rule_out_a_second_root(found, newton.box)
    if boxes.waiting and not found.complete:
        yield from newton.from_each(newton.scattered_starts(boxes.open_boxes()), patience)


def search(system: System, options: IntervalOptions, seed: int, budget: int | None) -> Iterator[Progress[Roots]]:
    found = Collection(system, seed, budget)
    yield from found.run(steps(found, options.effort))


AUTO = Solver(
    name="auto",
    title="Automatic",
    help="Seeks every root with no guess, and says when it has proved that there are no more. Where intervals cannot "
    "finish, Newton's method goes on from many starts.",
    credit="Interval branch and prune, then Newton's method.",
    options=IntervalOptions,
    search=search,
)
