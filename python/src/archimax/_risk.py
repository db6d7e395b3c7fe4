"""The risk figures of a model, as data frames."""

from __future__ import annotations

import html
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, Dict

import pandas as pd


def _flat(record: Mapping[str, Any]) -> dict[str, Any]:
    """The single values of a record, with those for independent variables and for the data under a prefix."""
    flat = {key: value for key, value in record.items() if not isinstance(value, (list, dict))}
    for prefix in ("independent", "data"):
        if isinstance(record.get(prefix), dict):
            flat.update({f"{prefix}_{key}": value for key, value in _flat(record[prefix]).items()
                         if key not in ("level", "limit", "attachment")})
    return flat


class Risk(Dict[str, Any]):
    """Risk figures. The properties are data frames, and as a dict it has the fields of the command's JSON.

    With portfolios, each frame has a row for each portfolio, whose name is the first level of its index.
    """

    labels: Mapping[str, Hashable] = {}

    def _sums(self) -> Iterator[tuple[dict[str, Any], Mapping[str, Any]]]:
        for portfolio in self["portfolios"]:
            yield {"portfolio": portfolio["name"]}, portfolio
        if not self["portfolios"]:
            yield {}, self

    def _frame(self, rows: list[dict[str, Any]], *index: str) -> pd.DataFrame:
        keys = ["portfolio"] * bool(self["portfolios"]) + list(index)
        frame = pd.DataFrame(rows, columns=None if rows else keys).set_index(keys)
        return frame.dropna(axis=1, how="all").astype(float)

    @property
    def figures(self) -> pd.DataFrame:
        """The value at risk and the expected shortfall, with a row for each level."""
        return self._frame([{**key, **_flat(level)} for key, one in self._sums() for level in one["levels"]], "level")

    def _parts(self, kind: str, title: str) -> pd.DataFrame:
        rows = []
        for key, one in self._sums():
            for level in one["levels"]:
                for part in level[kind]:
                    name = self.labels.get(part["name"], part["name"]) if kind == "variables" else (
                        part["name"] or ", ".join(part["variables"]))
                    values = {"expected_shortfall_" + field if field.startswith("contribution") else field: value
                              for field, value in _flat(part).items() if field != "name"}
                    rows.append({**key, "level": level["level"], title: name, **values})
        return self._frame(rows, "level", title)

    @property
    def contributions(self) -> pd.DataFrame:
        """Each variable's contributions to the expected shortfall and to the value at risk."""
        return self._parts("variables", "variable")

    @property
    def sectors(self) -> pd.DataFrame:
        """Each sector's contributions, and its stand-alone figures."""
        return self._parts("sectors", "sector")

    @property
    def layers(self) -> pd.DataFrame:
        """The expected loss of each layer, and the probabilities of reaching and of exhausting it."""
        rows = [{**key, **_flat(layer), "limit": layer["limit"] or float("inf")}
                for key, one in self._sums() for layer in one["layers"]]
        return self._frame(rows, "limit", "attachment")

    @property
    def probabilities(self) -> pd.DataFrame:
        """The probabilities that all, and that any, of the thresholds are passed."""
        events = {event: _flat(figures) for event, figures in (self["exceedance"] or {}).items()}
        return pd.DataFrame.from_dict(events, orient="index").dropna(axis=1, how="all").astype(float)

    def _shown(self) -> Iterator[pd.DataFrame]:
        for frame, pattern in [
                (self.figures, "^(value_at_risk|expected_shortfall)(_std_error|_fit_lower|_fit_upper)?$"),
                (self.layers, "^(expected_loss|probability_reached)(_std_error)?$"),
                (self.probabilities, "^(probability|std_error|return_period|return_period_years)$")]:
            if len(frame):
                yield frame.filter(regex=pattern)

    def _footer(self) -> str:
        return ("From importance sampling. " if self["importance_sampling"] else "") + (
            "More in .figures, .contributions, .sectors, .layers and .probabilities")

    def __repr__(self) -> str:
        return "\n\n".join([frame.to_string(max_rows=20) for frame in self._shown()] + [self._footer()])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        tables = "".join(frame.to_html(max_rows=20) for frame in self._shown())
        return f"{tables}<p>{html.escape(self._footer())}</p>"
