"""What people call our layers, our fields and the codes in them."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from functools import cache

from .catalogue import FOLDER, spoken, tr

LAYERS, FIELDS, TERMS = "layers.csv", "fields.csv", "terms.csv"
OF_RECORD = "*"  # the unit of a record, which may be of rain or of floods
_WITH_USERS_FIELDS = ("crossings", "basins")


@dataclass(frozen=True)
class Field:
    """``form`` is a number's format, or else text, soil, term, flags, message, clause, mark or chainage."""

    label: str
    unit: str = ""
    form: str = "text"

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@cache
def rows_of(file_name: str) -> list[dict[str, str]]:
    with (FOLDER / file_name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def _by_name(file_name: str) -> dict[str, dict[str, str]]:
    return {row["name"]: row for row in rows_of(file_name)}


def title_of(layer: str) -> str:
    return _by_name(LAYERS)[layer][spoken()]


def term(code: str) -> str:
    """A method, a choice, a status or a flag, as it stands within a sentence."""
    return _by_name(TERMS).get(code, {}).get(spoken(), code)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def field_of(name: str, layer: str = "", record_unit: str = "") -> Field | None:
    """None for a user's own field. A row named ``layer.field`` wins, and ``.field`` is on no layer that has theirs."""
    keys = [f"{layer}.{name}", *([] if layer in _WITH_USERS_FIELDS else [f".{name}"]), name]
    if "." in name or not (row := next(filter(None, map(_by_name(FIELDS).get, keys)), None)):
        return None
    return Field(row[spoken()], record_unit if row["unit"] == OF_RECORD else tr(row["unit"]), row["form"])
