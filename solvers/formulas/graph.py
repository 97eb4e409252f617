"""One expression graph with shared subexpressions. A node is an index, and comes after its operands."""

import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction

from solvers.formulas.operations import Op, compute

LARGEST_WHOLE_POWER = 2**31 - 1
_EXACT_ARITHMETIC: dict[Op, Callable[..., Fraction]] = {
    Op.ADD: Fraction.__add__,
    Op.SUBTRACT: Fraction.__sub__,
    Op.MULTIPLY: Fraction.__mul__,
    Op.DIVIDE: Fraction.__truediv__,
    Op.NEGATE: Fraction.__neg__,
}


class Graph:
    """Grows as nodes are asked for; an expression that is asked for twice is one node.

    Constants are merged only where that is exact, so that interval arithmetic can round outward from the digits that
    were typed. `values` holds the double-precision value of every node that depends on no input.
    """

    def __init__(self) -> None:
        self.ops: list[Op] = []
        self.operands: list[tuple[int, ...]] = []
        self.numbers: list[float] = []  # a CONSTANT's value, an INPUT's index, a WHOLE_POWER's exponent
        self.values: list[float | None] = []
        self.rounded: set[int] = set()  # constants whose true value lies within one ulp of their number, like 0.1
        self._nodes: dict[tuple[object, ...], int] = {}
        self.zero, self.one = self.constant(0), self.constant(1)

    def __len__(self) -> int:
        return len(self.ops)

    def constant(self, value: float, exact: bool | None = None) -> int:
        """A number. Unless `exact` says otherwise, it stands for its shortest decimal form."""
        value = float(value) + 0.0
        if exact is None:
            exact = (value.is_integer() and abs(value) <= 2**53) or Decimal(repr(value)) == Decimal(value)
        node = self._node((Op.CONSTANT, value, exact), Op.CONSTANT, (), value, value)
        if not exact:
            self.rounded.add(node)
        return node

    def input(self, index: int) -> int:
        return self._node((Op.INPUT, index), Op.INPUT, (), index, None)

    def apply(self, op: Op, *operands: int) -> int:
        """The node for `op` on `operands`. It is never simplified in a way that would hide an undefined point."""
        if (node := self._nodes.get((op, operands))) is not None:
            return node
        if (node := self._simplified(op, operands)) is not None:
            return node
        known = [value for operand in operands if (value := self.values[operand]) is not None]
        value = compute(op, *known) if len(known) == len(operands) else None
        if value is not None and self._is_exact(op, operands, value):
            return self.constant(value, exact=True)
        return self._node((op, operands), op, operands, 0, value)

    def whole_power(self, base: int, exponent: int) -> int:
        if exponent == 1:
            return base
        if exponent == 0:
            return self.apply(Op.ADD, self.apply(Op.MULTIPLY, base, self.zero), self.one)
        known = self.values[base]
        value = None if known is None else compute(Op.WHOLE_POWER, known, exponent)
        if value is not None and known is not None and self.is_exact_constant(base):
            if known.is_integer() and exponent > 0 and abs(value) < 2**53:
                return self.constant(value, exact=True)
        return self._node((Op.WHOLE_POWER, base, exponent), Op.WHOLE_POWER, (base,), exponent, value)

    def is_exact_constant(self, node: int) -> bool:
        return self.ops[node] is Op.CONSTANT and node not in self.rounded

    def reachable(self, roots: Iterable[int], *, through_constants: bool = False) -> list[int]:
        """The nodes that `roots` need, in order; a node with a known value counts as a leaf unless asked otherwise."""
        found = set(roots)
        waiting = list(found)
        while waiting:
            node = waiting.pop()
            if through_constants or self.values[node] is None:
                for operand in self.operands[node]:
                    if operand not in found:
                        found.add(operand)
                        waiting.append(operand)
        return sorted(found)

    def inputs_of(self, *roots: int) -> list[int]:
        """The indices of the inputs that `roots` depend on, ascending."""
        return sorted(int(self.numbers[node]) for node in self.reachable(roots) if self.ops[node] is Op.INPUT)

    def substituted(self, roots: Iterable[int], replacements: Mapping[int, int]) -> list[int]:
        """`roots` again, with some nodes replaced by others."""
        roots, new = list(roots), dict(replacements)
        for node in self.reachable(roots):
            if node in new:
                continue
            operands = tuple(new.get(operand, operand) for operand in self.operands[node])
            if operands == self.operands[node]:
                new[node] = node
            elif self.ops[node] is Op.WHOLE_POWER:
                new[node] = self.whole_power(operands[0], int(self.numbers[node]))
            else:
                new[node] = self.apply(self.ops[node], *operands)
        return [new[root] for root in roots]

    def _node(
        self, key: tuple[object, ...], op: Op, operands: tuple[int, ...], number: float, value: float | None
    ) -> int:
        node = self._nodes.setdefault(key, len(self.ops))
        if node == len(self.ops):
            self.ops.append(op)
            self.operands.append(operands)
            self.numbers.append(number)
            self.values.append(value)
        return node

    def _simplified(self, op: Op, operands: tuple[int, ...]) -> int | None:
        first, last = operands[0], operands[-1]
        if op is Op.ADD and self.zero in operands:
            return last if first == self.zero else first
        if op is Op.MULTIPLY and self.one in operands:
            return last if first == self.one else first
        if op is Op.MULTIPLY and first == last:
            return self.whole_power(first, 2)
        if (op is Op.SUBTRACT and last == self.zero) or (op is Op.DIVIDE and last == self.one):
            return first
        if op is Op.NEGATE and self.ops[first] is Op.NEGATE:
            return self.operands[first][0]
        if op is Op.POWER and (exponent := self.values[last]) is not None:
            if exponent.is_integer() and abs(exponent) <= LARGEST_WHOLE_POWER:
                return self.whole_power(first, int(exponent))
            if exponent == 0.5 and self.is_exact_constant(last):
                return self.apply(Op.SQRT, first)
        if op is Op.IF and (condition := self.values[first]) is not None and not math.isnan(condition):
            return operands[1 if condition else 2]
        return None

    def _is_exact(self, op: Op, operands: tuple[int, ...], value: float) -> bool:
        if op not in _EXACT_ARITHMETIC or not math.isfinite(value) or not all(map(self.is_exact_constant, operands)):
            return False
        numbers = [self.numbers[operand] for operand in operands]
        if op is not Op.DIVIDE and abs(value) < 2**53 and all(float(number).is_integer() for number in numbers):
            return True
        return all(map(math.isfinite, numbers)) and _EXACT_ARITHMETIC[op](*map(Fraction, numbers)) == value
