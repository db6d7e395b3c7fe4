"""Fitting a model to a table."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Union

import numpy as np
import pandas as pd

from ._call import Call, in_time_order
from ._java import java_class
from ._model import Model
from ._picture import Picture
from ._values import File, Files, Seed, Table, absolute, absolutes, is_default, model_text, name_of, seed_of

Template = Union[Model, Mapping[str, Any], File]


@dataclass(frozen=True, repr=False)
class Fit:
    """A fitted model and how far to trust it. `details` has the fields of the command's JSON."""

    model: Model
    summary: str
    details: dict[str, Any]
    _call: Call | None = field(default=None, compare=False)
    _index: pd.Index | None = field(default=None, compare=False)

    @property
    def verdict(self) -> list[str]:
        """A few sentences on what the model is and how well it fits."""
        return list(self.details["verdict"])

    @property
    def parameters(self) -> pd.DataFrame:
        """The estimates of the copula and then of the margins, with their standard errors and 95% intervals."""
        frame = pd.DataFrame(self.details["parameters"] + self.details["margin_parameters"],
                             columns=["name", "estimate", "std_error", "at_boundary", "lower", "upper"])
        numbers = frame.set_index("name").astype({"std_error": float, "lower": float, "upper": float})
        return numbers.fillna({"lower": -np.inf, "upper": np.inf})

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance of the copula's estimates. It is NaN for a parameter on a boundary."""
        names = [parameter["name"] for parameter in self.details["parameters"]]
        if names and not self.details["covariance"]:
            raise ValueError(f"the fit has {len(names)} parameters, which are too many for a covariance matrix")
        return pd.DataFrame(self.details["covariance"], index=names, columns=names, dtype=float)

    @property
    def held_out(self) -> pd.DataFrame:
        """The log-likelihood for each held-out row, and the fit's lead over each other model with its error.

        Compare models by `lead`. A likelihood-ratio test of `details["log_likelihood"]` rejects far too often, because
        that is a likelihood of ranks.
        """
        scores = self.details["held_out"]
        return pd.DataFrame(scores, columns=None if scores else ["model"]).set_index("model").astype(float)

    def _with_data(self) -> Call:
        if self._call is None:
            raise ValueError("a pickled fit no longer has its data. Fit again")
        return self._call

    def report(self, path: File) -> None:
        """Writes a self-contained HTML page that sets the model beside the data."""
        with self._with_data() as call:
            call.java.startReport()
            call.wait()
            Path(absolute(path)).write_bytes(call.output())

    def plot(self, kind: str = "pairs") -> Picture:
        """A picture of the report: pairs, tails, return_levels, quantiles, ranks, residuals, tau or trees."""
        with self._with_data() as call:
            call.java.startFitPicture(kind)
            call.wait()
            return Picture(call)

    def residuals(self) -> pd.DataFrame:
        """The Rosenblatt transform of the data, which is independent and uniform if the model is right."""
        with self._with_data() as call:
            call.java.startResiduals()
            call.wait()
            values = np.column_stack([call.column(j) for j in range(len(self.model.variables))])
        same_rows = self._index is not None and len(self._index) == len(values)
        return pd.DataFrame(values, columns=pd.Index(self.model.variables), index=self._index if same_rows else None)

    def __reduce__(self) -> tuple[Any, ...]:
        return Fit, (self.model, self.summary, self.details)

    def __repr__(self) -> str:
        return self.summary.rstrip()

    def _repr_html_(self) -> str:
        lines = "".join(f"<li>{html.escape(line, quote=False)}</li>" for line in self.verdict)
        return (f"<ul>{lines}</ul>{self.parameters.to_html(max_rows=20)}"
                f"<details><summary>Summary</summary><pre>{html.escape(self.summary)}</pre></details>")


def _template(call: Call, name: str, template: Template) -> str:
    """Hands over a template, and returns the word that stands for it among the arguments."""
    if isinstance(template, Model):
        text = template.yaml
    elif isinstance(template, Mapping):
        text = model_text(template)
    elif isinstance(template, str) and ":" in template and not os.path.exists(absolute(template)):
        text = template
    else:
        return absolute(template)
    call.java.model(name, java_class("HeldModel")(name, text))
    return name


def _names(data: Table, table: Table, template: Template | None) -> dict[Hashable, str]:
    """The name in the model file for each label of a table. Columns that are only numbered are u1, u2 and so on."""
    if not isinstance(table, pd.DataFrame):
        return {}
    if not is_default(table.columns):
        return {label: name_of(label) for label in table.columns}
    if isinstance(template, Model) and template.names and is_default(template.variables):
        return dict(zip(template.variables, template.names))
    return {k: f"u{k + 1}" for k in table.columns} if isinstance(data, (pd.DataFrame, pd.Series)) else {}


def fit(data: Table, *, template: Template | None = None, columns: Sequence[Hashable] | None = None,
        margins: str | Mapping[Any, str] = "empirical", families: Sequence[str] | None = None,
        method: str | None = None, tail: float | None = None, lower: bool = False, log_returns: bool = False,
        missing: str = "drop", sites: Table | None = None, per_year: float | None = None, seed: Seed = 1,
        plugins: Files = (), compare: Mapping[str, Template] | None = None, **options: Any) -> Fit:
    """Fits a model to a data frame, an array or a file. NaN is missing. Ctrl-C cancels it.

    template: a model whose missing parameters are estimated, as a Model, a dict, a path, or the text of a model file.
        Without it, the structure and the families are learnt.
    compare: further templates by name, which are scored against the fit on held-out rows.
    columns: the variables; by default every numeric column that is no index.
    margins: a family for all columns, such as "empirical-gpd", "gev" or "auto", or a dict of them by column.
    families: search only these generators and stdf families.
    method: "likelihood", "pairwise", "tau" or "moments"; by default the best that suits the model.
    tail, lower: fit the dependence beyond this quantile alone, in the upper or the lower tail.
    log_returns: the data are prices.
    missing: "drop" incomplete rows, or "use" what they hold.
    sites: a row for each variable, with its name and either x and y or lon and lat.
    per_year: the number of rows in a year.
    plugins: jars, or folders of them.
    options: any other option of the command, such as ties="average", weights="count" or minimum={"loss": 0}.
    """
    options.update({"margins" if isinstance(margins, str) else "margin": margins}, log_returns=log_returns)
    table = in_time_order(data, options)
    jars = absolutes(plugins) or (template.plugins if isinstance(template, Model) else ())
    with Call("fit", _names(data, table, template)) as call:
        call.options(model=None if template is None else _template(call, "template", template),
                     compare=[_template(call, name, rival) for name, rival in (compare or {}).items()],
                     columns=columns, families=families, method=method, tail=tail, lower=lower, missing=missing,
                     sites=call.sites(sites), per_year=per_year, seed=seed_of(seed), plugins=jars, **options)
        call.run(call.table("data", table))
        return Fit(Model.of_call(call, jars), str(call.java.text()), json.loads(str(call.java.data())), call,
                   table.index if isinstance(table, pd.DataFrame) else None)
