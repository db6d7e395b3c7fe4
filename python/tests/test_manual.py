"""Runs the recipes of the manual, and holds their results to what their own true models imply."""

import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
*BLOCKS, STUDY = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)


@pytest.mark.filterwarnings("ignore::archimax.ArchimaxWarning")
def test_the_recipes(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    names: dict[str, Any] = {}
    for block in BLOCKS:
        exec(block, names)
    assert names["breaches"].mean() == pytest.approx(0.05, abs=0.03)
    claim = names["claims"][names["model"].variables].sum(axis=1).mean()
    assert names["totals"].mean() == pytest.approx(40 * claim, rel=0.1)
    daily = names["pair"].cdf(np.full(2, 1 - np.exp(-6)), survival=True)["survival"][0]
    assert 0.6 < names["years"] * 365 * daily < 1.6
    assert names["scores"]["clayton"] > names["scores"]["gumbel"] > 0


def test_the_study_in_parallel(tmp_path: Path) -> None:
    (tmp_path / "study.py").write_text(STUDY)
    printed = subprocess.run([sys.executable, tmp_path / "study.py"], check=True, capture_output=True, timeout=200)
    assert float(printed.stdout) >= 0.8
