"""Fits a data frame and draws scenarios, through JPype. Usage: python3 scenarios.py UNPACKED_ZIP"""

import sys
from pathlib import Path

import jpype
import numpy as np
import pandas as pd

home: Path = Path(sys.argv[1])
# Debian's JPype does not find its own jar. Elsewhere the second entry does no harm.
jpype.startJVM(classpath=[str(home / "lib" / "*"), "/usr/share/java/org.jpype.jar"])
Archimax = jpype.JClass("org.archimax.Archimax")
Observations = jpype.JClass("org.archimax.fit.Observations")

frame: pd.DataFrame = pd.read_csv(home / "examples/data/simulated-claims.csv").select_dtypes("number")
with Archimax.create() as archimax:
    fit = archimax.fit(Observations.of(list(frame.columns), jpype.JArray.of(frame.to_numpy(float))))
    scenarios: np.ndarray = np.array(archimax.copula(fit.model()).sample(10_000, 42))

print(*fit.verdict(), *fit.warnings(), sep="\n")
print(pd.DataFrame(scenarios, columns=frame.columns).describe())
assert np.allclose(pd.DataFrame(scenarios).corr("spearman"), frame.corr("spearman"), atol=0.1)
