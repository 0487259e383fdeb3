"""An HTML page that needs no other file and runs no script. All text is escaped here."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from .._files.access import write_atomically

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
img { max-width: 100%; display: block; margin: 1rem auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: 1rem 0 }
th, td { padding: .15rem .8rem; text-align: right; border-bottom: 1px solid #ddd }
th:first-child, td:first-child { text-align: left }
summary { cursor: pointer }
"""


def render(figure: Figure, form: str) -> bytes:
    picture = io.BytesIO()
    with rc_context({"svg.hashsalt": "quell"}):
        figure.savefig(picture, format=form, bbox_inches="tight", dpi=150)
    return picture.getvalue()


class Page:
    def __init__(self, title: str) -> None:
        self._parts = [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(title)}</title><style>{_STYLE}</style></head>",
            f"<body><h1>{escape(title)}</h1>",
        ]

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    def paragraph(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def figure(self, figure: Figure, description: str) -> None:
        data = base64.b64encode(render(figure, "svg")).decode()
        self._parts.append(
            f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'
        )

    def table(
        self, header: Sequence[str], rows: Iterable[Sequence[object]], folded_as: str | None = None
    ) -> None:
        def row(tag: str, cells: Sequence[object]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(str(c))}</{tag}>" for c in cells) + "</tr>"

        table = "\n".join(["<table>", row("th", header), *(row("td", r) for r in rows), "</table>"])
        if folded_as is not None:
            table = f"<details><summary>{escape(folded_as)}</summary>{table}</details>"
        self._parts.append(table)

    def save(self, path: Path) -> None:
        text = "\n".join([*self._parts, "</body></html>\n"])
        write_atomically(path, text.encode(errors="replace"))
