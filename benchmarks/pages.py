"""Generated tables in the manual. Each follows a line such as `<!-- table: families -->`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Table:
    name: str
    header: Sequence[str]
    rows: Mapping[str, Sequence[str] | None]
    """The other cells, by the first. None keeps the page's row, which another run measures."""

    def markdown(self, old: Sequence[str] = ()) -> str:
        lines = [_line(self.header), "|---" * len(self.header) + "|"]
        for first, cells in self.rows.items():
            if cells is None:
                lines += [line for line in old if line.startswith(f"| {first} |")]
            else:
                lines.append(_line([first, *cells]))
        return "".join(f"{line}\n" for line in lines)

    def write_into(self, page: Path) -> None:
        text, marker = page.read_text("utf-8"), f"<!-- table: {self.name} -->"
        found = re.search(rf"{re.escape(marker)}\n\n((?:\|.*\n)+)", text)
        if found is None:
            raise ValueError(f"{page} has no table below {marker}")
        table = self.markdown(found[1].splitlines())
        page.write_text(text[: found.start(1)] + table + text[found.end(1) :], "utf-8")


def _line(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"
