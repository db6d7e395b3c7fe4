"""Runs one command in Java, and converts its options, tables, warnings and errors."""

from __future__ import annotations

import inspect
import os
import shlex
import threading
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Union

import jpype
import numpy as np
import pandas as pd

File = Union[str, "os.PathLike[str]"]
Table = Union[pd.DataFrame, "np.ndarray[Any, Any]", File]

# As in the command's launcher. Inlining the array kernels gains nothing, and costs the JIT compiler seconds.
_JVM_OPTIONS = ["-XX:MaxRAMPercentage=70", "-Djava.awt.headless=true", "-XX:CompileCommand=quiet"] + [
    f"-XX:CompileCommand=dontinline,org.archimax.numerics.{kernel}" for kernel in ("Columns::*", "Scratch::*")]
_starting = threading.Lock()
_call_class: Any = None


class ArchimaxWarning(UserWarning):
    """Something that bears on a result: a doubt, an approximation, or a column that was left out."""


def _java_call() -> Any:
    global _call_class
    with _starting:
        if _call_class is None:
            jars = [str(jar) for jar in sorted((Path(__file__).parent / "jars").glob("*.jar"))]
            if jpype.isJVMStarted():
                for jar in jars:
                    jpype.addClassPath(jar)
            else:
                own = shlex.split(os.environ.get("ARCHIMAX_OPTS", ""))
                keys = ("ARCHIMAX_OPTS", "JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")
                chosen = " ".join(os.environ.get(key, "") for key in keys)
                collector = [] if "GC" in chosen else ["-XX:+UseSerialGC"]
                # Debian's JPype does not find its own jar. Elsewhere that entry does no harm.
                jpype.startJVM(*_JVM_OPTIONS, *collector, *own, interrupt=False,
                               classpath=jars + ["/usr/share/java/org.jpype.jar"])
            _call_class = jpype.JClass("org.archimax.cli.Call")
    return _call_class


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

    def __init__(self, command: str) -> None:
        self.java = _java_call()(command, "python")

    def __enter__(self) -> Call:
        return self

    def __exit__(self, *failure: object) -> None:
        self.java.close()

    def options(self, **options: Any) -> None:
        """True sets a switch, None and False leave it out, a list repeats it, and a dict gives NAME=VALUE."""
        for key, value in options.items():
            flag = "--" + key.replace("_", "-")
            if isinstance(value, (bool, np.bool_)) and key in ("header", "newest_first"):
                value = "yes" if value else "no"
            if isinstance(value, (Mapping, pd.Series)):
                value = [f"{name}={_word(one)}" for name, one in value.items()]
            if isinstance(value, (bool, np.bool_)):
                if value:
                    self.java.argument(flag)
            elif value is not None:
                for one in value if isinstance(value, Iterable) and not isinstance(value, str) else [value]:
                    self.java.argument(f"{flag}={_word(one)}")

    def table(self, name: str, table: Table) -> str:
        """Hands over a table, and returns the word that stands for it among the arguments."""
        if isinstance(table, (str, os.PathLike)):
            return os.path.abspath(table)
        frame = table if isinstance(table, pd.DataFrame) else pd.DataFrame(np.atleast_2d(table))
        unnamed = list(frame.columns) == list(range(frame.shape[1]))
        if frame.shape[1] == 0:
            raise ValueError(f"{name}: the table has no columns")
        for label, column in frame.items():
            title = "" if unnamed else " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
            if pd.api.types.is_timedelta64_dtype(column):
                column = column / pd.Timedelta(days=1)
            if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_complex_dtype(column):
                values = np.ascontiguousarray(column.to_numpy(dtype=float, na_value=np.nan))
                self.java.numbers(name, title, jpype.JArray(jpype.JDouble)(values))
            else:
                texts = ["" if pd.isna(cell) else str(cell) for cell in column]
                self.java.texts(name, title, jpype.JArray(jpype.JString)(texts))
        return name

    def data(self, table: Table, options: dict[str, Any]) -> str:
        """The same for observations. The dates of prices may be a frame's index, and then decide their order."""
        dated = isinstance(table, pd.DataFrame) and isinstance(table.index, (pd.DatetimeIndex, pd.PeriodIndex))
        if dated and options.get("log_returns") and options.get("newest_first") is None:
            table = pd.DataFrame(table).sort_index(kind="stable")
        return self.table("data", table)

    def sites(self, sites: Table | None) -> str | None:
        """The same for places, whose names may be a frame's index."""
        if isinstance(sites, pd.DataFrame) and not pd.api.types.is_integer_dtype(sites.index):
            sites = sites.reset_index()
        return None if sites is None else self.table("sites", sites)

    def run(self, *inputs: str) -> None:
        for word in inputs:
            self.java.argument(word)
        self.java.start()
        self.wait()

    def wait(self) -> None:
        """Waits in short steps, between which Python sees Ctrl-C."""
        while not self.java.await_():
            pass
        for kind in ("note", "warning"):
            for message in self.java.messages(kind):
                warnings.warn(str(message), ArchimaxWarning, stacklevel=_depth_of_caller())
        failure = str(self.java.failure())
        if failure:
            raise (ValueError if self.java.isMistake() else RuntimeError)(failure)

    def output(self) -> bytes:
        return bytes(memoryview(self.java.bytes()))
