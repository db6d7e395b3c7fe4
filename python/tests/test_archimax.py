"""Holds the installed package to the results of the command in this clone."""

import io
import json
import os
import pickle
import re
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

import archimax
import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "examples/data"
CLAIMS = DATA / "simulated-claims.csv"
pytestmark = pytest.mark.filterwarnings("ignore:.*is left out")


def command(*arguments: Any) -> str:
    return subprocess.run([ROOT / "archimax", *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def table(source: Any) -> pd.DataFrame:
    return pd.read_csv(source if isinstance(source, Path) else io.StringIO(source), float_precision="round_trip")


@pytest.fixture(scope="module")
def fitted() -> archimax.Fit:
    return archimax.fit(table(CLAIMS), margins="empirical-gpd", families=["clayton", "gumbel"])


@pytest.fixture(scope="module")
def file(fitted: archimax.Fit, tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("model") / "model.yaml"
    fitted.model.save(path)
    return path


def test_a_fit_is_the_commands(fitted: archimax.Fit, file: Path, tmp_path: Path) -> None:
    summary = json.loads(command("fit", CLAIMS, "--margins", "empirical-gpd", "--families", "clayton,gumbel", "--json",
                                 "-o", tmp_path / "m.yaml"))
    assert fitted.details["parameters"] == summary["parameters"]
    assert archimax.read(tmp_path / "m.yaml") == archimax.read(file)
    assert fitted.parameters["estimate"].iloc[0] == summary["parameters"][0]["estimate"]
    assert fitted.verdict[0] in repr(fitted) and fitted.verdict[0] in fitted._repr_html_()
    assert pickle.loads(pickle.dumps(fitted)) == fitted
    fitted.report(tmp_path / "report.html")
    assert "Return levels" in (tmp_path / "report.html").read_text()


def test_samples_and_risk_are_the_commands(fitted: archimax.Fit, file: Path) -> None:
    given = fitted.model.variables[0] + ">90%"
    assert fitted.model.sample(3000, seed=1, given=given).equals(
        table(command("sample", file, "-n", 3000, "--seed", 1, "--given", given)))
    assert fitted.model.sample(0).shape == (0, len(fitted.model.variables))
    risk = fitted.model.risk(n=20_000, seed=1, level=[0.9, 0.99], layer="10xs5")
    printed = json.loads(
        command("risk", file, "-n", 20_000, "--seed", 1, "--level", "0.9,0.99", "--layer", "10xs5", "--json"))
    printed["warnings"] = [text.replace("--unbounded-tails", "`unbounded_tails=True`") for text in printed["warnings"]]
    assert risk == printed


def test_points_keep_their_labels(fitted: archimax.Fit, file: Path, tmp_path: Path) -> None:
    points = fitted.model.sample(3, seed=2).set_axis(list("abc")).iloc[:, ::-1]
    points.to_csv(tmp_path / "p.csv", index=False)
    for name in ("cdf", "density"):
        result = getattr(fitted.model, name)(points, data_units=True)
        assert list(result.index) == list("abc")
        assert result.to_dict("list") == table(command(name, file, tmp_path / "p.csv", "--data-units")).to_dict("list")
    points.iloc[1, 0] = np.nan
    points.to_csv(tmp_path / "p.csv", index=False)
    predicted = fitted.model.predict(points)
    assert list(predicted["row"]) == ["b"]
    assert predicted["q0.5"][0] == table(command("predict", file, tmp_path / "p.csv"))["q0.5"][0]
    clayton = archimax.Model.parse({"variables": 2, "frailty": {"family": "clayton", "theta": 1}})
    assert clayton.cdf(np.array([0.5, 0.5]))["cdf"][0] == pytest.approx(1 / 3)


def test_mistakes_and_warnings_speak_python() -> None:
    prices = np.exp(archimax.Model.parse("variables: [a, é]").sample(300, seed=1).sub(0.5).cumsum())
    with pytest.warns(archimax.ArchimaxWarning, match="`log_returns=True`") as caught:
        assert archimax.fit(prices, template="frailty: {family: frank}").model.variables == ["a", "é"]
    assert all("--" not in str(warning.message) and warning.filename == __file__ for warning in caught)
    for options, message in [({"lower": True}, "`tail=0.9`"), ({"columns": ["b"]}, "no column 'b'"),
                             ({"tale": 1}, "tale")]:
        with pytest.raises(ValueError, match=message) as mistake:
            archimax.fit(prices, **options)
        assert "--" not in str(mistake.value)


def test_sites_and_plugins() -> None:
    sites = table(DATA / "simulated-rain-sites.csv").set_index("site")
    with pytest.warns(archimax.ArchimaxWarning):
        rain = table(DATA / "simulated-rain.csv").iloc[:, 1:5]
        model = archimax.fit(rain, template={"stdf": {"family": "husler-reiss"}}, sites=sites).model
        assert model.submodel(["g1", "town"], sites=sites).variables == ["g1", "town"]
    path = ROOT / "examples/plugin/model.yaml"
    with pytest.raises(ValueError, match="unknown frailty family"):
        archimax.read(path)
    jar = max((ROOT / "examples/plugin/target").glob("*.jar"))
    assert archimax.read(path, plugins=jar).sample(5, seed=1).equals(
        table(command("sample", path, "-n", 5, "--seed", 1, "--plugins", jar)))


def test_ctrl_c_cancels_a_fit() -> None:
    script = """if True:
        import archimax
        model = archimax.Model.parse("{variables: 6, frailty: {family: clayton, theta: 2}}")
        data = model.sample(5000, seed=1)
        try:
            print("fitting", flush=True)
            archimax.fit(data, template="frailty: {family: clayton}", goodness_of_fit=100_000)
        except KeyboardInterrupt:
            print("cancelled", len(model.sample(3)))"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)) as process:
        assert process.stdout is not None and process.stdout.readline() == "fitting\n"
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(2)
        os.kill(process.pid, signal.SIGINT)
        try:
            assert process.communicate(timeout=60)[0] == "cancelled 3\n"
        finally:
            process.kill()


def test_every_command_has_its_form_in_the_manual() -> None:
    commands = set(re.findall(r"^  ([a-z]+)  ", command("--help"), re.MULTILINE)) - {"completion"}
    forms = dict(re.findall(r"^\| `(\w+)` \| `([\w.]+)`", (ROOT / "docs/python.md").read_text(), re.MULTILINE))
    assert set(forms) == commands
    for form in forms.values():
        owner, name = form.split(".")
        assert callable(getattr(archimax if owner == "archimax" else archimax.Model, name))
