"""Pictures that show in a notebook, and can be saved."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

from ._call import Call
from ._values import File, Table, absolute, frame_of, is_file


class Picture:
    """A picture. A notebook shows it as the value of a cell."""

    def __init__(self, call: Call) -> None:
        self.svg = str(call.java.picture().svg())
        self.png = bytes(memoryview(call.java.picture().png()))

    def save(self, path: File) -> None:
        """Writes the picture as SVG or PNG, by the ending of the file's name."""
        file = Path(absolute(path))
        if file.suffix.lower() not in (".svg", ".png"):
            raise ValueError(f"{path}: cannot tell the format. End the name in .svg or .png")
        file.write_bytes(self.png if file.suffix.lower() == ".png" else self.svg.encode())

    def show(self, ax: Any = None) -> Any:
        """Draws the picture into matplotlib's axes, by default those of a new window, and returns them."""
        from matplotlib import pyplot
        axes = pyplot.figure(figsize=(9, 7)).add_axes((0, 0, 1, 1)) if ax is None else ax
        axes.imshow(pyplot.imread(io.BytesIO(self.png), format="png"))
        axes.set_axis_off()
        if ax is None:
            pyplot.show()
        return axes

    def _repr_svg_(self) -> str:
        return self.svg

    def _repr_png_(self) -> bytes:
        return self.png

    def __repr__(self) -> str:
        return "<archimax.Picture: use .save(path) or .show()>"


def drawn(call: Call, *inputs: str) -> Picture:
    call.arguments(*inputs)
    call.java.startPicture()
    call.wait()
    return Picture(call)


def plot(data: Table, kind: str | None = None, *, sites: Table | None = None, **options: Any) -> Picture:
    """Draws the ranks of a table: "scatter", "heatmap", or with `sites` "distance"."""
    with Call("plot") as call:
        call.options(kind=kind, sites=call.sites(sites), **options)
        return drawn(call, call.table("data", data if is_file(data) else frame_of(data, one_row=False)))
