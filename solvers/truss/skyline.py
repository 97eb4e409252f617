"""Cholesky's factorization K = L·Lᵀ of a matrix stored by rows from the first entry that is not zero."""

from solvers.compiling import kernel
from solvers.truss.packed import Pointer, shifted

# Sums may be reordered, but NaN must keep its meaning.
inner_kernel = kernel(
    _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, fastmath={"contract", "reassoc", "nsz"}
)


@inner_kernel
def clear(values: Pointer, count: int) -> None:
    for i in range(count):
        values[i] = 0.0


@inner_kernel
def factorize(size: int, first_column: Pointer, row_start: Pointer, matrix: Pointer) -> None:
    """In place, with the reciprocal on the diagonal. That is NaN or infinite unless K is positive definite."""
    for i in range(size):
        row, first = shifted(matrix, row_start[i]), first_column[i]
        pivot = row[i]
        for j in range(first, i):
            above, total = shifted(matrix, row_start[j]), row[j]
            for k in range(first if first > first_column[j] else first_column[j], j):
                total -= row[k] * above[k]
            total *= above[j]
            row[j] = total
            pivot -= total * total
        row[i] = 1.0 / pivot**0.5


@inner_kernel
def solve_lower(size: int, first_column: Pointer, row_start: Pointer, matrix: Pointer, vector: Pointer) -> None:
    for i in range(size):
        row, total = shifted(matrix, row_start[i]), vector[i]
        for k in range(first_column[i], i):
            total -= row[k] * vector[k]
        vector[i] = total * row[i]


@inner_kernel
def solve_upper(size: int, first_column: Pointer, row_start: Pointer, matrix: Pointer, vector: Pointer) -> None:
    for i in range(size - 1, -1, -1):
        row = shifted(matrix, row_start[i])
        vector[i] = value = vector[i] * row[i]
        for k in range(first_column[i], i):
            vector[k] -= value * row[k]
