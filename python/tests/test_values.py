"""Python's own values go in, and come out with their labels."""

import pickle
from pathlib import Path

import archimax
import numpy as np
import pandas as pd
import pytest

NORMAL = {"family": "normal", "mean": 0, "sd": 1}
MODEL = archimax.Model.parse({"variables": ["a", "b"], "margins": {"a": NORMAL, "b": {**NORMAL, "mean": 10}}})
CLAYTON = archimax.Model.parse("{variables: [a, b, c], frailty: {family: clayton, theta: 2}}")
TEMPLATE = {"frailty": {"family": "clayton"}}


@pytest.mark.parametrize("kind", ["series", "dict", "records", "polars", "pyarrow"])
def test_a_point_is_matched_by_label(kind: str) -> None:
    columns = {"b": [10.0], "a": [0.0]}
    frame = pd.DataFrame(columns)
    point = (pytest.importorskip(kind).DataFrame(columns) if kind == "polars" else
             pytest.importorskip(kind).table(columns) if kind == "pyarrow" else
             {"series": frame.iloc[0], "dict": dict(frame.iloc[0]), "records": frame.to_records(index=False)}[kind])
    assert list(MODEL.cdf(point, data_units=True)["cdf"]) == pytest.approx([0.25])


@pytest.mark.parametrize("labels", [[0, 1, 2], [2020, 7, 1999]])
def test_whole_number_labels_come_back(labels: list[int]) -> None:
    data = (CLAYTON.sample(300, seed=1) + [0, 10, 20]).set_axis(labels, axis=1)
    model = pickle.loads(pickle.dumps(archimax.fit(data, template=TEMPLATE, margins="normal").model))
    weights = pd.Series([0.0, 1.0, 0.0], index=labels).iloc[::-1]
    assert (model.sample(2000, seed=1) @ weights).mean() == pytest.approx(10.5, abs=0.1)
    assert list(model.dependence().columns) == labels
    assert model.cdf(data.iloc[:2, ::-1], data_units=True).equals(model.cdf(data.iloc[:2], data_units=True))
    assert model.sample(9, seed=1, given=f"{labels[2]}>20.9")[labels[2]].min() > 20.9
    risk = model.risk(n=20_000, seed=1, weight=weights)
    assert risk.contributions.loc[(0.99, labels[1]), "expected_shortfall_contribution"] == pytest.approx(
        risk.figures.loc[0.99, "expected_shortfall"])


def test_a_dict_takes_arrays_and_frames_by_their_labels() -> None:
    matrix = pd.DataFrame([[1, 0.1, 0.2], [0.1, 1, 0.3], [0.2, 0.3, 1]], index=list("cab"), columns=list("cab"))
    model = archimax.Model.parse({"variables": np.array(list("abc")),
                                  "stdf": {"family": "t", "nu": np.int64(4), "tau": matrix}})
    np.testing.assert_allclose(model.dependence("tau").loc[list("cab"), list("cab")], matrix, atol=1e-8)
    assert archimax.Model.parse(model.to_dict()) == model
    assert archimax.fit(model.sample(50, seed=1), template=model, margins="uniform").parameters.empty
    with pytest.raises(ValueError, match="labels"):
        archimax.Model.parse({"variables": list("xyz"), "stdf": {"family": "gaussian", "correlation": matrix}})


def test_seeds_levels_and_paths(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    generator = np.random.default_rng(1)
    first = MODEL.sample(3, seed=generator)
    assert first.equals(MODEL.sample(3, seed=np.random.default_rng(1)))
    assert not first.equals(MODEL.sample(3, seed=generator))
    assert list(MODEL.risk(n=1e4, seed=1, level=pd.Series([0.9, 0.95])).figures.index) == [0.9, 0.95]
    monkeypatch.setenv("HOME", str(tmp_path))
    MODEL.save("~/model.yaml")
    assert archimax.read(tmp_path / "model.yaml") == MODEL


def test_a_sample_may_span_several_buffers(monkeypatch: pytest.MonkeyPatch) -> None:
    whole = CLAYTON.sample(3000, seed=1)
    monkeypatch.setattr("archimax._model._PART_BYTES", 8 * 700)
    assert CLAYTON.sample(3000, seed=1).equals(whole)


def test_dates_in_the_index_order_prices() -> None:
    prices = np.exp((MODEL.sample(200, seed=1) / 1000).cumsum()).set_axis(pd.date_range("2020-01-01", periods=200))
    for newest_first in (prices.iloc[::-1], prices.set_axis(prices.index.strftime("%Y-%m-%d")).iloc[::-1]):
        fit = archimax.fit(newest_first, template={}, margins="normal", log_returns=True)
        assert fit.parameters.loc["margins.b.mean", "estimate"] == pytest.approx(0.01, abs=1e-3)


def test_transforms_and_coefficients() -> None:
    points = CLAYTON.sample(4, seed=1).set_axis(list("wxyz"))
    pd.testing.assert_frame_equal(CLAYTON.rosenblatt(CLAYTON.rosenblatt(points), inverse=True), points)
    assert CLAYTON.stdf([1, 2, 3])["stdf"][0] == pytest.approx(6)
    assert sorted(CLAYTON.reorder(points * 7, seed=1)["b"]) == sorted(points["b"] * 7)
    for measure, value in {"tau": 0.5, "lower_tail": 2**-0.5, "upper_tail": 0, "extremal": 2}.items():
        assert CLAYTON.dependence(measure).loc["a", "c"] == pytest.approx(value)
    assert "clayton (theta 2): a, b, c" in repr(CLAYTON)


def test_risk_figures_are_frames() -> None:
    weights = pd.DataFrame({"b": [1, -1]}, index=["long", "short"])
    risk = MODEL.risk(n=100_000, seed=1, weight=weights, layer="infxs10", above={"a": 0, "b": 10})
    assert list(risk.figures["value_at_risk"]) == pytest.approx([12.326, -7.674], abs=0.05)
    assert risk.layers.loc[("long", np.inf, 10), "expected_loss"] == pytest.approx(0.399, abs=0.01)
    assert risk.probabilities.loc["all", "probability"] == pytest.approx(0.25)
    assert risk.sectors.empty and len(repr(risk).splitlines()) < 20 and "short" in risk._repr_html_()


def test_a_fit_has_its_inference_and_its_pictures(tmp_path: Path) -> None:
    data = CLAYTON.sample(400, seed=1)
    fit = archimax.fit(data, template=TEMPLATE, compare={"gumbel": "frailty: {family: gumbel}"})
    theta = fit.parameters.loc["frailty.theta"]
    assert theta["lower"] < 2 < theta["upper"] and "frailty.theta" in repr(fit)
    assert fit.covariance.loc["frailty.theta", "frailty.theta"] == pytest.approx(theta["std_error"] ** 2)
    assert fit.held_out.loc["gumbel", "lead"] > 3 * fit.held_out.loc["gumbel", "lead_std_error"]
    assert abs(fit.residuals().corr().loc["a", "c"]) < 0.15
    kinds = ("pairs", "tails", "return_levels", "quantiles", "ranks", "residuals", "tau")
    pictures = [fit.plot(kind) for kind in kinds]
    pictures += [CLAYTON.plot(kind) for kind in ("scatter", "trees", "heatmap")] + [archimax.plot(data)]
    pictures.append(CLAYTON.plot(return_period=10, columns=["a", "b"], data=data))
    assert all("<svg" in one._repr_svg_() and one._repr_png_().startswith(b"\x89PNG") for one in pictures)
    pictures[0].save(tmp_path / "pairs.png")
    assert (tmp_path / "pairs.png").read_bytes() == pictures[0].png
    points = CLAYTON.submodel(["a", "b"]).contours(10, joint="or")
    assert CLAYTON.submodel(["a", "b"]).cdf(points[["a", "b"]])["cdf"].to_numpy() == pytest.approx(0.9)


def test_tables_and_plugins(tmp_path: Path) -> None:
    (tmp_path / "t.csv").write_text("x;y\n1,5;2\n3,5;7\n0,5;1\n")
    assert archimax.read_table(tmp_path / "t.csv").to_dict("list") == {"x": [1.5, 3.5, 0.5], "y": [2, 7, 1]}
    assert "husler-reiss" in archimax.plugins()


def test_the_estimator_takes_arrays() -> None:
    selection = pytest.importorskip("sklearn.model_selection")
    rows = CLAYTON.sample(600, seed=1)
    estimator = archimax.CopulaEstimator(template=TEMPLATE)
    expected = CLAYTON.density(rows, log=True)["log_density"].mean()
    assert selection.cross_val_score(estimator, rows.to_numpy(), cv=3).mean() == pytest.approx(expected, abs=0.1)
    assert list(estimator.fit(rows).sample(5, random_state=1).columns) == list("abc")
