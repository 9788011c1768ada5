"""Draws the figures of docs/paper.md, and rewrites each table that follows a marker there."""

import re
from pathlib import Path

from benchmarks.paper import claims, figures

_DOCS = Path(__file__).parents[2] / "docs"


def main() -> None:
    tables = {
        "figure 2": figures.figure_2(_DOCS / "figures" / "paper_2.png"),
        "figure 3": figures.figure_3(_DOCS / "figures" / "paper_3.png"),
        "table 1": figures.table_1(),
        "multiplications": claims.multiplications(),
        "samples": claims.samples_needed(),
        "terms": claims.terms_needed(),
    }
    page = _DOCS / "paper.md"
    text = re.sub(
        r"(<!-- (.+) -->\n)(?:\|.*\n)*",
        lambda marker: f"{marker[1]}{tables[marker[2]]}\n",
        page.read_text(encoding="utf-8"),
    )
    page.write_text(text, encoding="utf-8")
    print("\n\n".join(f"{name}\n\n{table}" for name, table in tables.items()))


if __name__ == "__main__":
    main()
