"""Exact first derivatives, as further nodes of the same graph (reverse accumulation)."""

import math
from collections.abc import Callable, Iterator, Sequence

from solvers.formulas.graph import Graph
from solvers.formulas.operations import CONDITIONS, JUMPS, Op

Gradient = dict[int, int]  # input index → node; an input that is left out has a derivative of 0


def gradient(graph: Graph, node: int) -> Gradient:
    """At a corner it is the derivative of one side; `floor` and the like count as flat."""
    return _Differentiator(graph, [node]).gradient(node)


def jacobian(graph: Graph, nodes: Sequence[int]) -> tuple[list[int], list[int], list[int]]:
    """The rows, columns and nodes of the entries that are not plainly 0, row by row."""
    differentiator = _Differentiator(graph, nodes)
    entries = [(row, *entry) for row, node in enumerate(nodes) for entry in differentiator.gradient(node).items()]
    return [row for row, _, _ in entries], [column for _, column, _ in entries], [node for _, _, node in entries]


class _Differentiator:
    def __init__(self, graph: Graph, roots: Sequence[int]) -> None:
        self.graph = graph
        # The branch of an `if` that is not taken may be undefined, so each is differentiated apart and then chosen.
        self.branches: dict[int, tuple[Gradient, Gradient]] = {}
        for node in graph.reachable(roots):
            if graph.ops[node] is Op.IF and graph.values[node] is None:
                _, taken, other = graph.operands[node]
                self.branches[node] = self.gradient(taken), self.gradient(other)

    def gradient(self, root: int) -> Gradient:
        graph = self.graph
        adjoints, result = {root: graph.one}, Gradient()
        for node in self._smooth_ancestry(root):
            op, adjoint = graph.ops[node], adjoints[node]
            if op is Op.INPUT:
                self._add(result, int(graph.numbers[node]), adjoint)
            elif op is Op.IF:
                for index, share in self._through_choice(node, adjoint):
                    self._add(result, index, share)
            elif op not in JUMPS and op not in CONDITIONS:
                for place, operand in enumerate(graph.operands[node]):
                    if graph.values[operand] is None:
                        self._add(adjoints, operand, _share(graph, node, place, adjoint))
        return dict(sorted(result.items()))

    def _smooth_ancestry(self, root: int) -> list[int]:
        graph = self.graph
        waiting = [root] if graph.values[root] is None else []
        found = set(waiting)
        while waiting:
            node = waiting.pop()
            if graph.ops[node] not in JUMPS and graph.ops[node] not in CONDITIONS:
                for operand in graph.operands[node]:
                    if operand not in found and graph.values[operand] is None:
                        found.add(operand)
                        waiting.append(operand)
        return sorted(found, reverse=True)

    def _through_choice(self, node: int, adjoint: int) -> Iterator[tuple[int, int]]:
        graph, branches = self.graph, self.branches[node]
        for index in branches[0].keys() | branches[1].keys():
            shares = [
                graph.apply(Op.MULTIPLY, adjoint, side[index]) if index in side else graph.zero for side in branches
            ]
            yield index, graph.apply(Op.IF, graph.operands[node][0], *shares)

    def _add(self, totals: dict[int, int], key: int, share: int) -> None:
        totals[key] = self.graph.apply(Op.ADD, totals[key], share) if key in totals else share


def _share(graph: Graph, node: int, place: int, adjoint: int) -> int:
    """`adjoint` times the derivative of `node` by its operand at `place`."""
    op, apply = graph.ops[node], graph.apply
    a, b = graph.operands[node][0], graph.operands[node][-1]
    match op:
        case Op.ADD:
            return adjoint
        case Op.SUBTRACT | Op.NEGATE:
            return adjoint if op is Op.SUBTRACT and place == 0 else apply(Op.NEGATE, adjoint)
        case Op.MULTIPLY:
            return apply(Op.MULTIPLY, adjoint, (b, a)[place])
        case Op.DIVIDE:
            by_numerator = apply(Op.DIVIDE, adjoint, b)
            return by_numerator if place == 0 else apply(Op.NEGATE, apply(Op.MULTIPLY, by_numerator, node))
        case Op.MIN | Op.MAX:
            first_wins = apply(Op.LESS_EQUAL, *((a, b) if op is Op.MIN else (b, a)))
            return apply(Op.IF, first_wins, *((adjoint, graph.zero) if place == 0 else (graph.zero, adjoint)))
        case Op.WHOLE_POWER:
            exponent = int(graph.numbers[node])
            slope = apply(Op.MULTIPLY, graph.constant(exponent), graph.whole_power(a, exponent - 1))
        case Op.POWER if place == 0:
            slope = apply(Op.MULTIPLY, b, apply(Op.POWER, a, apply(Op.SUBTRACT, b, graph.one)))
        case Op.POWER:
            slope = apply(Op.IF, apply(Op.EQUAL, a, graph.zero), graph.zero, apply(Op.MULTIPLY, node, apply(Op.LN, a)))
        case Op.ATAN2:
            radius_squared = apply(Op.ADD, graph.whole_power(a, 2), graph.whole_power(b, 2))
            slope = apply(Op.DIVIDE, b if place == 0 else apply(Op.NEGATE, a), radius_squared)
        case _ if op in _RECIPROCAL_SLOPES:
            return apply(Op.DIVIDE, adjoint, _RECIPROCAL_SLOPES[op](graph, a, node))
        case _:
            slope = _SLOPES[op](graph, a, node)
    return apply(Op.MULTIPLY, adjoint, slope)


def _cosine_of_arcsine(g: Graph, x: int, y: int) -> int:
    return g.apply(Op.SQRT, g.apply(Op.SUBTRACT, g.one, g.whole_power(x, 2)))


def _bell(g: Graph, x: int, y: int) -> int:
    factor = g.apply(Op.DIVIDE, g.constant(2), g.apply(Op.SQRT, g.constant(math.pi, exact=False)))
    return g.apply(Op.MULTIPLY, factor, g.apply(Op.EXP, g.apply(Op.NEGATE, g.whole_power(x, 2))))


Rule = Callable[[Graph, int, int], int]  # of y = f(x)
_SLOPES: dict[Op, Rule] = {
    Op.EXP: lambda g, x, y: y,
    Op.SIN: lambda g, x, y: g.apply(Op.COS, x),
    Op.COS: lambda g, x, y: g.apply(Op.NEGATE, g.apply(Op.SIN, x)),
    Op.TAN: lambda g, x, y: g.apply(Op.ADD, g.one, g.whole_power(y, 2)),
    Op.SINH: lambda g, x, y: g.apply(Op.COSH, x),
    Op.COSH: lambda g, x, y: g.apply(Op.SINH, x),
    Op.TANH: lambda g, x, y: g.apply(Op.SUBTRACT, g.one, g.whole_power(y, 2)),
    Op.ABS: lambda g, x, y: g.apply(Op.SIGN, x),
    Op.ERF: _bell,
}
_RECIPROCAL_SLOPES: dict[Op, Rule] = {
    Op.SQRT: lambda g, x, y: g.apply(Op.MULTIPLY, g.constant(2), y),
    Op.LN: lambda g, x, y: x,
    Op.LOG10: lambda g, x, y: g.apply(Op.MULTIPLY, x, g.apply(Op.LN, g.constant(10))),
    Op.ASIN: _cosine_of_arcsine,
    Op.ACOS: lambda g, x, y: g.apply(Op.NEGATE, _cosine_of_arcsine(g, x, y)),
    Op.ATAN: lambda g, x, y: g.apply(Op.ADD, g.one, g.whole_power(x, 2)),
}
