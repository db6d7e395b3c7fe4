"""Times NumPy on a flat Clayton sample. Arguments: rows, variables, theta, and the file for the draws.

It prints the best seconds per row of three ways to write the same formula, one to a line.
"""

import sys
import timeit
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Sample = NDArray[np.float64]

rows: int = int(sys.argv[1])
dimension: int = int(sys.argv[2])
theta: float = float(sys.argv[3])
kept: Sample = np.empty((rows, dimension))


def plain(random: np.random.Generator) -> Sample:
    """The formula as it stands in a textbook."""
    frailty = random.standard_gamma(1 / theta, (rows, 1))
    return (1 + random.standard_exponential((rows, dimension)) / frailty) ** (-1 / theta)


def fill(random: np.random.Generator, out: Sample) -> Sample:
    """Without temporary arrays."""
    random.standard_exponential(out=out)
    out *= 1 / random.standard_gamma(1 / theta, (len(out), 1))
    np.log1p(out, out=out)
    out *= -1 / theta
    return np.exp(out, out=out)


def in_place(random: np.random.Generator) -> Sample:
    return fill(random, kept)


def blocked(random: np.random.Generator) -> Sample:
    """In blocks that stay in the cache."""
    for start in range(0, rows, 1024):
        fill(random, kept[start:start + 1024])
    return kept


def seconds(way: Callable[[np.random.Generator], Sample], random: np.random.Generator) -> float:
    return min(timeit.repeat(lambda: way(random), number=1, repeat=60)) / rows


print(seconds(plain, np.random.default_rng(1)))
print(seconds(in_place, np.random.default_rng(1)))
print(seconds(blocked, np.random.Generator(np.random.SFC64(1))))
kept.T.astype("<f8").tofile(sys.argv[4])
