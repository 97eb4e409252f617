"""Random numbers for kernels: xoshiro256++ (Blackman and Vigna), several times cheaper there than a numpy Generator."""

import math

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import kernel

Stream = NDArray[np.uint64]


def new_stream(seed: int, *branch: int) -> Stream:
    """The stream of a seed; each `branch` of it is independent of the others."""
    return np.random.SeedSequence(seed, spawn_key=branch).generate_state(4, np.uint64)


@kernel
def next_bits(stream: Stream) -> np.uint64:
    a, b, c, d = stream[0], stream[1], stream[2], stream[3]
    total = a + d
    bits = ((total << np.uint64(23)) | (total >> np.uint64(41))) + a
    c ^= a
    d ^= b
    stream[0], stream[1], stream[2] = a ^ d, b ^ c, c ^ (b << np.uint64(17))
    stream[3] = (d << np.uint64(45)) | (d >> np.uint64(19))
    return bits


@kernel
def uniform(stream: Stream) -> float:
    """In the open interval (0, 1)."""
    return (float(np.int64(next_bits(stream) >> np.uint64(12))) + 0.5) * 2.0**-52


@kernel
def below(stream: Stream, count: int) -> int:
    """A whole number in 0 .. count − 1."""
    return int(uniform(stream) * count)


@kernel
def normal(stream: Stream) -> float:
    """Standard normal."""
    return math.sqrt(-2.0 * math.log(uniform(stream))) * math.cos(2.0 * math.pi * uniform(stream))
