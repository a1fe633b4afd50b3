"""What all figures share."""

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

WIDTH_INCHES = 11.0

#: Okabe and Ito's colours, which colour-blind readers can tell apart. The baseline is dark grey.
COLOURS = ("#333333", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")

_STYLE: Any = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "text.parse_math": False,  # a user's name may hold dollar signs
    "legend.frameon": False,
    "figure.dpi": 120,
}


@dataclass(frozen=True)
class Picture:
    name: str  # of its file, without the suffix
    caption: str
    png: bytes


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE):
        yield


def picture(figure: Figure, name: str, caption: str) -> Picture:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    png = io.BytesIO()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(png, "png")
    return Picture(name, caption, png.getvalue())


def wrapped(text: str, inches: float) -> str:
    return textwrap.fill(text, max(12, int(inches * 12)), max_lines=2, placeholder="…")
