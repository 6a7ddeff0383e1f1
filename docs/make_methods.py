"""Write sediment-methods.md from the table of methods."""

from itertools import groupby
from math import isfinite
from pathlib import Path

from hydrogis.language.names import capital, term, title_of
from hydrogis.sediment.catalogue import DILUTE, LOADS, METHODS, Method, Range

PAGE = Path(__file__).with_name("sediment-methods.md")
OPENING = """# Methods for sediment and channels

<!-- Written by `make docs`. -->

[Sediment and stable channels](sediment.md) explains the inputs. Every method is for sand or coarser grains. A limit
marked * is ours. A method that lacks what it needs writes no row. One marked † has no threshold of its own, and gives
0 below Shields'. The last column names what we found in no public text to compare."""


def _limits(name: str, limits: Range) -> str:
    ends = [f"{word} {one:.4g}" for word, one in (("from", limits.low), ("up to", limits.high)) if isfinite(one)]
    return f"`{name}` {' '.join(ends)}" + " *" * limits.is_ours


def _row(method: Method) -> str:
    ranges = "; ".join(_limits(*one) for one in method.ranges.items())
    needs, name = ", ".join(f"`{one}`" for one in method.needs), f"`{method.name}`" + " †" * (not method.has_threshold)
    return f"| {name} | {ranges} | {needs} | {method.unverified} |"


def page() -> str:
    most = DILUTE["solids_share"].high
    parts = [OPENING, f"A bed or total load is also out of range where its solids are over {most:.0%} * of the flow."]
    for group, methods in ((group, list(own)) for group, own in groupby(METHODS, lambda one: one.group)):
        parts.append(f"## {capital(term(group)) + ' load' if methods[0] in LOADS else title_of(group)}")
        parts.append("\n".join(["| Method | Range | Needs | Unverified |", "|---|---|---|---|", *map(_row, methods)]))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
