"""Turns Python's values into those that Java takes: paths, seeds, tables and models."""

from __future__ import annotations

import json
import operator
import os
import secrets
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Union

import numpy as np
import pandas as pd

File = Union[str, "os.PathLike[str]"]
Files = Union[File, Sequence[File]]
# A table may also be a polars frame or an Arrow table, which are not imported here.
Table = Any
Seed = Union[int, np.random.Generator, np.random.RandomState, np.random.SeedSequence, None]

_SEED_BITS = 53


def is_file(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def absolute(path: File) -> str:
    return os.path.abspath(os.path.expanduser(path))


def absolutes(paths: Files) -> tuple[str, ...]:
    return tuple(absolute(path) for path in ([paths] if isinstance(paths, (str, os.PathLike)) else paths))


def whole(value: Any, what: str) -> int:
    """An integer of 64 bits, from any number that is one, such as 1e6 or np.int64(5)."""
    try:
        number = int(value) if isinstance(value, str) or float(value).is_integer() else operator.index(value)
    except (TypeError, ValueError):
        raise ValueError(f"{what} is {value!r}, which is not a whole number") from None
    if not -2**63 <= number < 2**63:
        raise ValueError(f"{what} is {value!r}, which has more than 64 bits")
    return number


def seed_of(seed: Seed) -> int:
    """A generator gives the next of its numbers, so that two calls with it differ and can be repeated."""
    if seed is None:
        return secrets.randbits(_SEED_BITS)
    if isinstance(seed, np.random.RandomState):
        return int(seed.randint(2**_SEED_BITS, dtype=np.int64))
    if isinstance(seed, (np.random.Generator, np.random.SeedSequence)):
        return int(np.random.default_rng(seed).integers(2**_SEED_BITS))
    return whole(seed, "the seed")


def name_of(label: Hashable) -> str:
    """The text that stands for a label in a model file."""
    return " ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def is_default(labels: Iterable[Hashable]) -> bool:
    """Whether labels are 0, 1, 2 and so on, as pandas makes them where none are given."""
    return all(isinstance(label, (int, np.integer)) and label == k for k, label in enumerate(labels))


def frame_of(table: Table, one_row: bool) -> pd.DataFrame:
    """Any table in memory as a frame. With `one_row`, a Series, a dict of numbers or a flat array is one point."""
    if isinstance(table, pd.DataFrame):
        return table
    if isinstance(table, pd.Series):
        return table.to_frame().T.infer_objects() if one_row else table.to_frame()
    if isinstance(table, Mapping):
        return pd.DataFrame(dict(table) if any(np.ndim(cell) for cell in table.values()) else [dict(table)])
    if hasattr(table, "column_names"):
        return table.to_pandas()
    if hasattr(table, "columns"):
        return pd.DataFrame({label: np.asarray(table[label]) for label in table.columns})
    if isinstance(table, Sequence) and len(table) > 0 and isinstance(table[0], (Mapping, pd.Series)):
        return pd.DataFrame(list(table))
    array = np.where(table.mask, np.nan, table.data) if isinstance(table, np.ma.MaskedArray) else np.asarray(table)
    if array.ndim > 2:
        raise ValueError(f"a table has two dimensions, and this array has {array.ndim}")
    return pd.DataFrame(np.atleast_2d(array) if one_row and array.dtype.names is None else np.atleast_1d(array))


def model_text(model: Mapping[str, Any]) -> str:
    """A dict with the keys of a model file as the text of such a file."""
    return json.dumps(_plain(model, None), ensure_ascii=False)


def _plain(value: Any, variables: list[str] | None) -> Any:
    """`variables` are those of the enclosing node, in whose order a labelled matrix or vector is put."""
    if isinstance(value, Mapping):
        own = value.get("variables")
        if isinstance(own, Iterable) and not isinstance(own, str):
            variables = [name_of(label) for label in own]
        elif own is not None or "children" in value:
            variables = None
        return {name_of(key): variables if key == "variables" and variables is not None
                else _plain(one, None if key in ("margins", "flip") else variables)
                for key, one in value.items() if one is not None}
    if isinstance(value, (pd.DataFrame, pd.Series)) and variables is not None:
        return _plain(_in_order(value, variables).to_numpy(), None)
    if isinstance(value, (pd.DataFrame, pd.Series, pd.Index, np.ndarray, np.generic)):
        return _plain(np.asarray(value).tolist(), None)
    if isinstance(value, (list, tuple, range)):
        return [_plain(one, variables) for one in value]
    return value


def _in_order(values: Any, variables: list[str]) -> Any:
    """Rows follow their labels, and so do the columns of a matrix that has the same labels."""
    if is_default(values.index) and sorted(map(name_of, values.index)) != sorted(variables):
        return values
    rows = values.rename(index=name_of)
    if sorted(rows.index) != sorted(variables):
        raise ValueError(f"a matrix or a list has the labels {list(values.index)}, but its node has the variables "
                         f"{variables}. List the node's variables, or give a plain array")
    square = isinstance(values, pd.DataFrame) and sorted(map(name_of, values.columns)) == sorted(variables)
    return rows.rename(columns=name_of).loc[variables, variables] if square else rows.loc[variables]
