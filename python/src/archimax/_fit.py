"""Fitting a model to a table."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ._call import Call, File, Table
from ._model import Model, absolute


@dataclass(frozen=True, repr=False)
class Fit:
    """A fitted model and how far to trust it. `details` has the fields of the command's JSON."""

    model: Model
    summary: str
    details: dict[str, Any]
    _call: Call | None = field(default=None, compare=False)

    @property
    def verdict(self) -> list[str]:
        """A few sentences on what the model is and how well it fits."""
        return list(self.details["verdict"])

    @property
    def parameters(self) -> pd.DataFrame:
        """The estimates of the copula and then of the margins, with their standard errors."""
        return pd.DataFrame(self.details["parameters"] + self.details["margin_parameters"],
                            columns=["name", "estimate", "std_error", "at_boundary"]).set_index("name")

    def report(self, path: File) -> None:
        """Writes a self-contained HTML page that sets the model beside the data."""
        if self._call is None:
            raise ValueError("a pickled fit no longer has its data. Fit again to write a report")
        with self._call as call:
            call.java.startReport()
            call.wait()
            Path(path).write_bytes(call.output())

    def __reduce__(self) -> tuple[Any, ...]:
        return Fit, (self.model, self.summary, self.details)

    def __repr__(self) -> str:
        return "\n".join(self.verdict)

    def _repr_html_(self) -> str:
        lines = "".join(f"<li>{html.escape(line, quote=False)}</li>" for line in self.verdict)
        return f"<ul>{lines}</ul><details><summary>Summary</summary><pre>{html.escape(self.summary)}</pre></details>"


def fit(data: Table, *, template: Mapping[str, Any] | File | None = None, columns: Sequence[str] | None = None,
        margins: str | Mapping[str, str] = "empirical", families: Sequence[str] | None = None,
        method: str | None = None, tail: float | None = None, lower: bool = False, log_returns: bool = False,
        missing: str = "drop", sites: Table | None = None, per_year: float | None = None, seed: int = 1,
        plugins: File | Sequence[File] = (), **options: Any) -> Fit:
    """Fits a model to a data frame, an array or a file. NaN is missing. Ctrl-C cancels it.

    template: a model whose missing parameters are estimated, as a dict, a path, or the text of a model file. Without
        it, the structure and the families are learnt.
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
    with Call("fit") as call:
        is_text = isinstance(template, str) and ":" in template and not os.path.exists(template)
        if is_text or isinstance(template, Mapping):
            call.java.model("template", template if isinstance(template, str) else json.dumps(template))
            call.options(model="template")
        elif template is not None:
            call.options(model=os.path.abspath(template))
        options.update({"margins" if isinstance(margins, str) else "margin": margins}, log_returns=log_returns)
        call.options(columns=columns, families=families, method=method, tail=tail, lower=lower, missing=missing,
                     sites=call.sites(sites), per_year=per_year, seed=seed, plugins=absolute(plugins), **options)
        call.run(call.data(data, options))
        model = Model.of_call(call, absolute(plugins))
        return Fit(model, str(call.java.text()), json.loads(str(call.java.data())), call)
