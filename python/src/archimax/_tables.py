"""What the command says of tables and of plugins."""

from __future__ import annotations

import io
from typing import Any

import pandas as pd

from ._call import Call
from ._values import File, Files, absolute, absolutes


def read_table(path: File, **options: Any) -> pd.DataFrame:
    """The variables of a CSV, Excel or NumPy file, as `fit` reads them. A censored cell stays text, such as "<10"."""
    with Call("table") as call:
        call.options(format="csv", **options)
        call.run(absolute(path))
        return pd.read_csv(io.BytesIO(call.output()), float_precision="round_trip", skip_blank_lines=False)


def plugins(paths: Files = (), *, check: File | None = None) -> str:
    """Lists the families, with those in some jars. With `check`, it tests the plugins of that jar instead."""
    with Call("plugins") as call:
        call.options(plugins=absolutes(paths), check=None if check is None else absolute(check))
        try:
            call.run()
        except RuntimeError as failure:
            raise RuntimeError(f"{failure}\n{call.java.text()}") from None
        return str(call.java.text())
