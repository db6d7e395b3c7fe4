"""A model, and what can be asked of it."""

from __future__ import annotations

import io
import json
import os
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import jpype
import jpype.nio
import numpy as np
import pandas as pd

from ._call import Call, File, Table


def absolute(plugins: File | Sequence[File]) -> tuple[str, ...]:
    return tuple(os.path.abspath(path) for path in ([plugins] if isinstance(plugins, (str, os.PathLike)) else plugins))


def _seed(seed: int | None) -> int:
    return secrets.randbits(53) if seed is None else seed


def read(path: File, *, plugins: File | Sequence[File] = ()) -> Model:
    """Reads a model file. `plugins` are jars, or folders of them, with families that it needs."""
    with Call("submodel") as call:
        call.options(plugins=absolute(plugins))
        call.run(os.path.abspath(path))
        return Model.of_call(call, absolute(plugins))


@dataclass(frozen=True)
class Model:
    """A copula with its margins. Get one from `fit`, `read` or `Model.parse`. It can be pickled.

    A table is a data frame, whose columns are matched by name, an array, or the path of a file. NaN is missing, and a
    column of text may hold cells such as "<10". A condition is a text such as "flood=120", "flood<120" or "flood>99%".
    Further keywords are options of the command of the same name, such as `threads` and `accuracy`.
    """

    yaml: str = field(repr=False)
    variables: list[str]
    plugins: tuple[str, ...] = field(default=(), repr=False)

    @staticmethod
    def of_call(call: Call, plugins: tuple[str, ...]) -> Model:
        return Model(str(call.java.modelText()), [str(name) for name in call.java.variables()], plugins)

    @staticmethod
    def parse(model: str | Mapping[str, Any], *, plugins: File | Sequence[File] = ()) -> Model:
        """Makes a model from the text of a model file, or from a dict with its keys."""
        return Model(model if isinstance(model, str) else json.dumps(model), [], absolute(plugins)).submodel()

    def _call(self, command: str, options: Mapping[str, Any]) -> Call:
        call = Call(command)
        call.java.model("model", self.yaml)
        call.options(plugins=self.plugins, **options)
        return call

    def save(self, path: File) -> None:
        """Writes the model file, as JSON if its name ends in .json."""
        with self._call("submodel", {"output": os.path.abspath(path)}) as call:
            call.run("model")

    def submodel(self, columns: Sequence[str] | None = None, *, sites: Table | None = None) -> Model:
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

    def sample(self, n: int, *, seed: int | None = None, given: str | Sequence[str] = (), uniform: bool = False,
               quasi: bool = False, **options: Any) -> pd.DataFrame:
        """Draws `n` rows in the margins' units, or with `uniform` in (0, 1), under any conditions in `given`."""
        options.update(rows=n, seed=_seed(seed), given=given, uniform=uniform, quasi=quasi)
        with self._call("sample", options) as call:
            call.run("model")
            columns = np.empty((len(self.variables), int(n)))
            if n > 0:
                buffers = [jpype.nio.convertToDirectBuffer(column.view(np.uint8)) for column in columns]
                call.java.startSampleInto(buffers)
                call.wait()
            return pd.DataFrame(columns.T, columns=self.variables, copy=False)

    def _evaluate(self, command: str, column: str, points: Table, options: Mapping[str, Any]) -> pd.DataFrame:
        in_memory = not isinstance(points, (str, os.PathLike))
        with self._call(command, {"format": "npy", "every_row": in_memory, **options}) as call:
            call.run("model", call.table("points", points))
            return pd.DataFrame(np.load(io.BytesIO(call.output())), columns=[column, "std_error"],
                                index=points.index if isinstance(points, pd.DataFrame) else None)

    def cdf(self, points: Table, *, survival: bool = False, data_units: bool = False, given: str | Sequence[str] = (),
            **options: Any) -> pd.DataFrame:
        """P(X <= x), or with `survival` P(X > x), and its standard error. Points lie in (0, 1) unless `data_units`."""
        return self._evaluate("cdf", "survival" if survival else "cdf", points,
                              dict(survival=survival, data_units=data_units, given=given, **options))

    def density(self, points: Table, *, log: bool = False, data_units: bool = False, **options: Any) -> pd.DataFrame:
        """The density or its logarithm, and its standard error. With `missing="use"`, gaps are integrated out."""
        return self._evaluate("density", "log_density" if log else "density", points,
                              dict(log=log, data_units=data_units, **options))

    def predict(self, data: Table, *, level: float | Sequence[float] = (0.05, 0.5, 0.95),
                **options: Any) -> pd.DataFrame:
        """Quantiles of each missing or censored cell, given the rest of its row. `row` holds the frame's own labels."""
        with self._call("predict", dict(format="json", level=level, **options)) as call:
            call.run("model", call.table("data", data))
            cells = json.loads(call.output())
        result = pd.DataFrame(cells, columns=None if cells else ["row", "variable", "level_std_error"])
        places = result["row"].to_numpy(dtype=int) - 1
        result["row"] = list(data.index[places]) if isinstance(data, pd.DataFrame) else places
        return result.astype({name: float for name in result.columns[2:]})

    def risk(self, *, n: int = 1_000_000, seed: int | None = None, level: float | Sequence[float] = (),
             layer: str | Sequence[str] = (), weight: Mapping[str, float] | None = None,
             above: Mapping[str, float] | None = None, below: Mapping[str, float] | None = None,
             given: str | Sequence[str] = (), lower: bool = False, per_year: float | None = None,
             data: Table | None = None, **options: Any) -> dict[str, Any]:
        """Value at risk and expected shortfall of the weighted sum, layers such as "10xs5", and chances of thresholds.

        With `data`, the figures get the data's own beside them, and the uncertainty of the fit. The result has the
        fields of the command's JSON; `pandas.json_normalize(result["levels"])` makes a table of them.
        """
        asked = dict(json=True, rows=n, seed=_seed(seed), level=level, layer=layer, weight=weight, above=above,
                     below=below, given=given, lower=lower, per_year=per_year, **options)
        with self._call("risk", asked) as call:
            call.options(data=None if data is None else call.data(data, options))
            call.run("model")
            figures: dict[str, Any] = json.loads(str(call.java.data()))
            return figures
