"""Arithmetic that builds an expression graph, so that one calculation serves analysis, search and reliability."""

from dataclasses import dataclass

from solvers.formulas.graph import Graph
from solvers.formulas.operations import Op


@dataclass(frozen=True)
class Term:
    graph: Graph
    node: int

    def apply(self, op: Op, *operands: "Term | float") -> "Term":
        nodes = [each.node if isinstance(each, Term) else self.graph.constant(each) for each in operands]
        return Term(self.graph, self.graph.apply(op, *nodes))

    def constant(self, value: float) -> "Term":
        return Term(self.graph, self.graph.constant(value))

    def __add__(self, other: "Term | float") -> "Term":
        return self.apply(Op.ADD, self, other)

    def __sub__(self, other: "Term | float") -> "Term":
        return self.apply(Op.SUBTRACT, self, other)

    def __rsub__(self, other: float) -> "Term":
        return self.apply(Op.SUBTRACT, other, self)

    def __mul__(self, other: "Term | float") -> "Term":
        return self.apply(Op.MULTIPLY, self, other)

    def __truediv__(self, other: "Term | float") -> "Term":
        return self.apply(Op.DIVIDE, self, other)

    def __pow__(self, exponent: int) -> "Term":
        return self.apply(Op.POWER, self, exponent)

    __radd__, __rmul__ = __add__, __mul__


def sqrt(x: Term) -> Term:
    return x.apply(Op.SQRT, x)


def asin(x: Term) -> Term:
    return x.apply(Op.ASIN, x)


def greatest(first: Term, *others: Term | float) -> Term:
    for other in others:
        first = first.apply(Op.MAX, first, other)
    return first


def least(first: Term, *others: Term | float) -> Term:
    for other in others:
        first = first.apply(Op.MIN, first, other)
    return first
