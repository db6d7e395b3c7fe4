"""Runs one command in Java, and converts its options, tables, warnings and errors."""

from __future__ import annotations

import inspect
import re
import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import jpype
import numpy as np
import pandas as pd

from ._java import java_class
from ._values import Table, absolute, frame_of, is_default, is_file, name_of

# The options that take NAME=VALUE, for which a Series is a mapping. For any other option it is a list.
_BY_NAME = {"above", "below", "censored", "event", "given", "long", "margin", "maximum", "minimum", "threshold",
            "truncated", "weight"}
_YES_OR_NO = {"header", "importance", "newest_first"}


class ArchimaxWarning(UserWarning):
    """Something that bears on a result: a doubt, an approximation, or a column that was left out."""


def _depth_of_caller() -> int:
    """The stack level of the first frame outside this package, at which a warning should point."""
    frame, depth = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    return depth


def _word(value: Any) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else str(value)


class Call:
    """One command with its arguments. Leaving a `with` block cancels any work that still runs."""

    def __init__(self, command: str, names: Mapping[Hashable, str] | None = None) -> None:
        """`names` has the model's name for each of the caller's labels."""
        self.java = java_class("Call")(command, "python")
        self.names = names or {}

    def __enter__(self) -> Call:
        java_class("Call")  # This refuses a call that a forked process has inherited.
        return self

    def __exit__(self, *failure: object) -> None:
        self.java.close()

    def name(self, label: Hashable) -> str:
        return self.names.get(label) or name_of(label)

    def _condition(self, text: str) -> str:
        """A condition such as "0>99%" with the model's name in place of the label."""
        label = re.split("[<>=]", text)[0]
        renamed = {name_of(one): name for one, name in self.names.items()}
        return renamed.get(label.strip(), label) + text[len(label):]

    def options(self, **options: Any) -> None:
        """True sets a switch, None and False leave it out, a list repeats it, and a dict gives NAME=VALUE."""
        for key, value in options.items():
            flag = "--" + key.replace("_", "-")
            if isinstance(value, (bool, np.bool_)) and key not in _YES_OR_NO:
                if value:
                    self.java.argument(flag)
            else:
                for word in self._words(key, value):
                    self.java.argument(f"{flag}={word}")

    def _words(self, key: str, value: Any) -> list[str]:
        if value is None:
            return []
        if isinstance(value, (bool, np.bool_)):
            return ["yes" if value else "no"]
        if isinstance(value, Mapping) or (isinstance(value, pd.Series) and key in _BY_NAME):
            return [str(one) if key == "given" and re.search(".[<>=]", str(one)) else
                    self.name(label) + ("" if key == "given" and str(one)[:1] in "<>=" else "=") + _word(one)
                    for label, one in value.items()]
        several = isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
        values = value if several else [value]
        return [self.name(one) if key == "columns" else self._condition(one) if key == "given" else _word(one)
                for one in values]

    def table(self, name: str, table: Table, one_row: bool = True) -> str:
        """Hands over a table, and returns the word that stands for it among the arguments."""
        if is_file(table):
            return absolute(table)
        frame = frame_of(table, one_row)
        if frame.shape[1] == 0:
            raise ValueError(f"{name}: the table has no columns")
        labelled = isinstance(table, (pd.DataFrame, pd.Series, Mapping)) and all(label in self.names for label in frame)
        unnamed = is_default(frame.columns) and not labelled
        for label, column in frame.items():
            title = "" if unnamed else self.name(label)
            if pd.api.types.is_timedelta64_dtype(column):
                column = column / pd.Timedelta(days=1)
            if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_complex_dtype(column):
                values = np.ascontiguousarray(column.to_numpy(dtype=float, na_value=np.nan))
                self.java.numbers(name, title, jpype.JArray(jpype.JDouble)(values))
            else:
                texts = ["" if pd.isna(cell) else str(cell) for cell in column]
                self.java.texts(name, title, jpype.JArray(jpype.JString)(texts))
        return name

    def sites(self, sites: Table | None) -> str | None:
        """The same for places, whose names may be a frame's index."""
        if isinstance(sites, pd.DataFrame) and not is_default(sites.index):
            is_names = not pd.api.types.is_integer_dtype(sites.index) or sites.index.isin(list(self.names)).any()
            sites = sites.rename(index=self.name).reset_index() if is_names else sites
        return None if sites is None else self.table("sites", sites)

    def arguments(self, *inputs: str) -> None:
        for word in inputs:
            self.java.argument(word)

    def run(self, *inputs: str) -> None:
        self.arguments(*inputs)
        self.java.start()
        self.wait()

    def wait(self) -> None:
        """Waits in short steps, between which Python sees Ctrl-C."""
        while not self.java.await_():
            pass
        if not self.java.hasNews():
            return
        for kind in ("note", "warning"):
            for message in self.java.messages(kind):
                warnings.warn(str(message), ArchimaxWarning, stacklevel=_depth_of_caller())
        failure = str(self.java.failure())
        if failure:
            raise (ValueError if self.java.isMistake() else RuntimeError)(failure)

    def output(self) -> bytes:
        return bytes(memoryview(self.java.bytes()))

    def column(self, index: int) -> np.ndarray[Any, Any]:
        return np.array(self.java.takeColumn(index), dtype=float)


def in_time_order(table: Table, options: Mapping[str, Any]) -> Table:
    """Observations as a frame, unless they are a file. Dates in its index decide the order of prices."""
    if is_file(table):
        return table
    frame = frame_of(table, one_row=False)
    if not options.get("log_returns") or options.get("newest_first") is not None:
        return frame
    dates = frame.index
    if pd.api.types.infer_dtype(dates) in ("string", "date", "datetime"):
        # As a column, dates in text are read by the same rules as in a file.
        return pd.concat([frame, dates.to_series(name="date of the row")], axis=1)
    return frame.sort_index(kind="stable") if isinstance(dates, (pd.DatetimeIndex, pd.PeriodIndex)) else frame
