"""usage: vine.py ODD.csv EVEN.csv

Fits pyvinecopulib's parametric vine by BIC to the first table, on one thread. It prints the mean log-density of the
second table, the seconds of the fit, and the least seconds for one row's sample and for one row's density.
"""
import sys
import time
import timeit

import numpy as np
import pyvinecopulib as pv

ROWS = 2000


def main(odd: str, even: str) -> None:
    training, scored = (np.asfortranarray(np.loadtxt(path, delimiter=",")) for path in (odd, even))
    start = time.perf_counter()
    controls = pv.FitControlsVinecop(family_set=pv.parametric, selection_criterion="bic")
    vine = pv.Vinecop.from_data(training, controls=controls)
    fit = time.perf_counter() - start
    rows = vine.simulate(ROWS)
    sample = min(timeit.repeat(lambda: vine.simulate(ROWS), number=1, repeat=3)) / ROWS
    density = min(timeit.repeat(lambda: vine.pdf(rows), number=1, repeat=3)) / ROWS
    print(np.log(vine.pdf(scored)).mean(), fit, sample, density, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
