"""A model, and what can be asked of it."""

from __future__ import annotations

import functools
import io
import json
import os
import tempfile
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Union

import jpype
import jpype.nio
import numpy as np
import pandas as pd

from ._call import Call, in_time_order
from ._java import java_class
from ._picture import Picture, drawn
from ._risk import Risk
from ._values import (File, Files, Seed, Table, absolute, absolutes, frame_of, is_default, is_file, model_text, name_of,
                      seed_of, whole)

Conditions = Union[str, Sequence[str], Mapping[Any, Any]]

# A Java buffer holds under 2 GB, so a larger sample is written in parts of this many bytes.
_PART_BYTES = 2**30


def read(path: File, *, plugins: Files = ()) -> Model:
    """Reads a model file. `plugins` are jars, or folders of them, with families that it needs."""
    with Call("submodel") as call:
        call.options(plugins=absolutes(plugins))
        call.run(absolute(path))
        return Model.of_call(call, absolutes(plugins))


@dataclass(frozen=True, repr=False)
class Model:
    """A copula with its margins. Get one from `fit`, `read` or `Model.parse`. It can be pickled.

    A table is a pandas or polars frame, an Arrow table, an array, or the path of a file. A Series or a dict is one
    point. Columns are matched by label wherever they have one. NaN is missing, and a column of text may hold cells
    such as "<10". A condition is a text such as "flood=120", "flood<120" or "flood>99%". Further keywords are options
    of the command of the same name, such as `threads` and `accuracy`.
    """

    yaml: str
    variables: list[Any]
    """The labels of the variables, as they came."""
    plugins: tuple[str, ...] = ()
    names: tuple[str, ...] = field(default=(), compare=False)
    """The names of the variables in the model file, which are text."""

    @staticmethod
    def of_call(call: Call, plugins: tuple[str, ...]) -> Model:
        names = tuple(str(name) for name in call.java.variables())
        labels = {name: label for label, name in call.names.items()}
        return Model(str(call.java.modelText()), [labels.get(name, name) for name in names], plugins, names)

    @staticmethod
    def parse(model: str | Mapping[str, Any], *, plugins: Files = ()) -> Model:
        """Makes a model from the text of a model file, or from a dict with its keys. That may hold frames."""
        if isinstance(model, str):
            return Model(model, [], absolutes(plugins)).submodel()
        stated = model.get("variables")
        labels = list(stated) if isinstance(stated, (list, tuple, range, pd.Index, pd.Series, np.ndarray)) else []
        return Model(model_text(model), labels, absolutes(plugins), tuple(map(name_of, labels))).submodel()

    @functools.cached_property
    def _names(self) -> dict[Hashable, str]:
        return dict(zip(self.variables, self.names))

    @functools.cached_property
    def _columns(self) -> pd.Index:
        return pd.Index(self.variables)

    @functools.cached_property
    def _held(self) -> Any:
        """The model in Java, which keeps what it has compiled."""
        return java_class("HeldModel")("model", self.yaml)

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.yaml, self.variables, self.plugins, self.names)

    def __repr__(self) -> str:
        java_class("HeldModel")  # This refuses a model that a forked process has inherited.
        return "Archimax model of " + str(self._held.outline()).rstrip()

    def _call(self, command: str, options: Mapping[str, Any]) -> Call:
        call = Call(command, self._names)
        call.java.model("model", self._held)
        call.options(plugins=self.plugins, **options)
        return call

    def to_dict(self) -> dict[str, Any]:
        """The keys of the model file, which `Model.parse` takes back."""
        with self._call("submodel", {}):
            keys: dict[str, Any] = json.loads(str(self._held.data("python")))
            return keys

    def save(self, path: File) -> None:
        """Writes the model file, as JSON if its name ends in .json."""
        with self._call("submodel", {"output": absolute(path)}) as call:
            call.run("model")

    def submodel(self, columns: Sequence[Hashable] | None = None, *, sites: Table | None = None) -> Model:
        """The model of some variables. With `sites`, a spatial model may get new places."""
        with self._call("submodel", {"columns": columns}) as call:
            call.options(sites=call.sites(sites))
            call.run("model")
            return Model.of_call(call, self.plugins)

    def describe(self, **options: Any) -> str:
        """The trees, the dependence of the pairs, and how each operation is computed."""
        with self._call("describe", options) as call:
            call.run("model")
            return str(call.java.text())

    def dependence(self, measure: str = "tau", **options: Any) -> pd.DataFrame:
        """The matrix of "tau", "rho", "lower_tail", "upper_tail" or "extremal" coefficients.

        If any entry is an estimate, `attrs["std_error"]` holds the standard errors, as a list of rows.
        """
        if "columns" in options:
            return self.submodel(options.pop("columns")).dependence(measure, **options)
        with self._call("describe", options) as call:
            call.arguments("model")
            call.java.startDependence(measure)
            call.wait()
            values, errors = (call.column(k).reshape(len(self.variables), -1) for k in range(2))
        matrix = pd.DataFrame(values, index=self._columns.copy(), columns=self._columns.copy())
        if errors.any():
            matrix.attrs["std_error"] = errors.tolist()
        return matrix

    def sample(self, n: int, *, seed: Seed = None, given: Conditions = (), uniform: bool = False, quasi: bool = False,
               **options: Any) -> pd.DataFrame:
        """Draws `n` rows in the margins' units, or with `uniform` in (0, 1), under any conditions in `given`."""
        rows = whole(n, "the number of rows")
        if rows < 0:
            raise ValueError(f"the number of rows is {rows}. Give 0 or more")
        with self._call("sample", dict(rows=0, given=given, uniform=uniform, quasi=quasi, **options)) as call:
            call.arguments("model")
            columns = np.empty((len(self.variables), rows))
            memory = columns.reshape(-1).view(np.uint8)
            parts = [jpype.nio.convertToDirectBuffer(memory[start:start + _PART_BYTES])
                     for start in range(0, len(memory), _PART_BYTES)]
            call.java.startSampleInto(parts, rows, seed_of(seed))
            call.wait()
            return pd.DataFrame(columns.T, columns=self._columns.copy(), copy=False)

    def _apply(self, command: str, table: Table, columns: Any, options: Mapping[str, Any]) -> pd.DataFrame:
        """The result of a command that gives one row for each row of a table, with that table's index."""
        one_row = len(self.variables) > 1
        with self._call(command, {"format": "npy", "every_row": not is_file(table), **options}) as call:
            call.run("model", call.table("points", table, one_row))
            values = np.load(io.BytesIO(call.output()))
        labelled = isinstance(table, pd.DataFrame) or (isinstance(table, pd.Series) and not one_row)
        return pd.DataFrame(values, columns=columns, index=table.index if labelled else None)

    def cdf(self, points: Table, *, survival: bool = False, data_units: bool = False, given: Conditions = (),
            **options: Any) -> pd.DataFrame:
        """P(X <= x), or with `survival` P(X > x), and its standard error. Points lie in (0, 1) unless `data_units`."""
        return self._apply("cdf", points, ["survival" if survival else "cdf", "std_error"],
                           dict(survival=survival, data_units=data_units, given=given, **options))

    def density(self, points: Table, *, log: bool = False, data_units: bool = False, **options: Any) -> pd.DataFrame:
        """The density or its logarithm, and its standard error. With `missing="use"`, gaps are integrated out."""
        return self._apply("density", points, ["log_density" if log else "density", "std_error"],
                           dict(log=log, data_units=data_units, **options))

    def stdf(self, points: Table, **options: Any) -> pd.DataFrame:
        """The stable tail dependence function at points with no negative coordinate, and its standard error."""
        return self._apply("stdf", points, ["stdf", "std_error"], options)

    def rosenblatt(self, points: Table, *, inverse: bool = False, data_units: bool = False, seed: Seed = 1,
                   **options: Any) -> pd.DataFrame:
        """Turns points of the model into independent uniform numbers, or with `inverse` the other way round."""
        return self._apply("rosenblatt", points, self._columns.copy(),
                           dict(inverse=inverse, data_units=data_units, seed=seed_of(seed), **options))

    def reorder(self, scenarios: Table, *, seed: Seed = None, **options: Any) -> pd.DataFrame:
        """Rearranges each column of some scenarios so that they have the model's dependence. No value changes."""
        return self._apply("reorder", scenarios, self._columns.copy(), dict(seed=seed_of(seed), **options))

    def predict(self, data: Table, *, level: float | Sequence[float] = (0.05, 0.5, 0.95),
                **options: Any) -> pd.DataFrame:
        """Quantiles of each missing or censored cell, given the rest of its row. `row` holds the frame's own labels."""
        with self._call("predict", dict(format="json", level=level, **options)) as call:
            call.run("model", call.table("data", data))
            cells = json.loads(call.output())
        result = pd.DataFrame(cells, columns=None if cells else ["row", "variable", "level_std_error"])
        places = result["row"].to_numpy(dtype=int) - 1
        result["row"] = list(data.index[places]) if isinstance(data, pd.DataFrame) else places
        labels = dict(zip(self.names, self.variables))
        result["variable"] = [labels.get(name, name) for name in result["variable"]]
        return result.astype({name: float for name in result.columns[2:]})

    def risk(self, *, n: int = 1_000_000, seed: Seed = None, level: float | Sequence[float] = (),
             layer: str | Sequence[str] = (), weight: Any = None, above: Mapping[Any, float] | None = None,
             below: Mapping[Any, float] | None = None, given: Conditions = (), lower: bool = False,
             per_year: float | None = None, data: Table | None = None, portfolios: Table | None = None,
             **options: Any) -> Risk:
        """Value at risk and expected shortfall of the weighted sum, layers such as "10xs5", and joint exceedances.

        weight: a dict or a Series, in which a variable that is left out weighs 1, or an array with a weight for each
            variable. A frame stands for `portfolios`.
        portfolios: a frame with a row for each portfolio and a column for any of the variables. The others weigh 0.
        data: the table of the fit. It adds the data's own figures, and the uncertainty of the fit.
        options: such as revalue=True for log returns, or importance=False.
        """
        if isinstance(weight, pd.DataFrame):
            weight, portfolios = None, weight
        asked = dict(json=True, rows=whole(n, "the number of rows"), seed=seed_of(seed), level=level, layer=layer,
                     weight=self._weights(weight), above=above, below=below, given=given, lower=lower,
                     per_year=per_year, **options)
        with self._call("risk", asked) as call:
            if data is not None:
                call.options(data=call.table("data", in_time_order(data, options)))
            if portfolios is not None:
                call.options(portfolios=call.table("portfolios", self._portfolios(portfolios)))
            call.run("model")
            figures = Risk(json.loads(str(call.java.data())))
        figures.labels = dict(zip(self.names, self.variables))
        return figures

    def _weights(self, weight: Any) -> Any:
        """Plain numbers are those of the variables in their order."""
        if weight is None or isinstance(weight, (str, Mapping)) or any(isinstance(one, str) for one in weight):
            return weight
        if isinstance(weight, pd.Series) and (not is_default(weight.index) or 0 in self._names):
            return weight
        if len(weight) != len(self.variables):
            raise ValueError(f"there are {len(weight)} weights for {len(self.variables)} variables. Label them")
        return dict(zip(self.variables, weight))

    def _portfolios(self, portfolios: Table) -> Table:
        """A frame's index names its portfolios, unless a column does."""
        if is_file(portfolios):
            return portfolios
        frame = frame_of(portfolios, one_row=True)
        if not isinstance(portfolios, pd.DataFrame) and is_default(frame.columns):
            frame = frame.set_axis(self.variables, axis=1)
        if frame.select_dtypes(exclude="number").shape[1] > 0:
            return frame
        return pd.concat([frame.index.map(name_of).to_series(frame.index, name="name of the portfolio"), frame], axis=1)

    def contours(self, return_period: float | Sequence[float], *, joint: str = "and", **options: Any) -> pd.DataFrame:
        """The points of two variables whose "and", "or" or "kendall" event occurs once in each return period."""
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "contours.csv")
            with self._call("plot", dict(return_period=return_period, joint=joint, output=path, **options)) as call:
                call.run("model")
            points = pd.read_csv(path, float_precision="round_trip")
        return points.rename(columns=dict(zip(self.names, self.variables)))

    def plot(self, kind: str | None = None, *, data: Table | None = None, sites: Table | None = None,
             **options: Any) -> Picture:
        """Draws "scatter", "heatmap", "trees", "distance", or with a `return_period` "contour". `data` is drawn too."""
        with self._call("plot", dict(kind=kind, **options)) as call:
            call.options(sites=call.sites(sites))
            return drawn(call, "model", *([] if data is None else [call.table("data", data, one_row=False)]))
