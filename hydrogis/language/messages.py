"""Retell a finished message in the spoken language.

Messages are stored with the results and go from tool to tool, and a report must give them in either language. So they
are composed in English, and recognised afterwards by their templates. What stands in a template's ``{}`` is copied as
it is, since it may be the user's text. The Spanish template marks the exceptions: ``{!c}`` is a clause of ours,
``{!l}`` a list of clauses and terms, and ``{!m}`` a message.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from .catalogue import spanish, spoken
from .names import TERMS, rows_of

LONGEST = 4000  # characters of one template's text; matching takes a power of the length
MOST_SENTENCES = 4  # in one template, with room for a full stop in a name
_SLOT = re.compile(r"\{(\d*)(?:!(\w))?\}")
_NAMING = ("{}, row {}", "{} and {} more", "The {} frame", "Layer “{}”")  # they may stand for any name
_JOINTS = {", ": ", ", "; ": "; ", " and the ": " junto con ", " and ": " y ", " or ": " o "}


@dataclass(frozen=True)
class _Template:
    english: str
    pieces: tuple[str, ...]  # the fixed text that is recognised
    slots: tuple[int, ...]  # which value stands after each piece
    kinds: dict[int, str]
    retelling: str

    @cached_property
    def _patterns(self) -> list[re.Pattern[str]]:
        """The first keeps a quoted name whole, whatever it holds."""
        slots = "((?:“[^”]*”|[^“])*?)", "(.*?)"
        return [re.compile(slot.join(map(re.escape, self.pieces)), re.DOTALL) for slot in slots]

    def values_in(self, text: str) -> dict[int, str] | None:
        if not all(piece in text for piece in self.pieces):
            return None
        found = next(filter(None, (pattern.fullmatch(text) for pattern in self._patterns)), None)
        return dict(zip(self.slots, found.groups())) if found else None


@cache
def _templates(language: str) -> list[_Template]:
    """Those that give ``language``, with the most fixed text first."""
    found = []
    for english, translated in spanish("messages").items():
        kinds = {int(slot or place): kind for place, (slot, kind) in enumerate(_SLOT.findall(translated))}
        plain = _SLOT.sub(r"{\1}", translated)
        if language == "es":
            found.append(_Template(english, tuple(english.split("{}")), tuple(sorted(kinds)), kinds, plain))
        else:
            found.append(_Template(english, tuple(re.split(r"\{\d*\}", plain)), tuple(kinds), kinds, english))
    return sorted(found, key=lambda one: -sum(map(len, one.pieces)))


def retold(message: str) -> str:
    """Sentences of ours, in either language. Any others are left as they are."""
    return _message(message, spoken())


def retold_clause(text: str) -> str:
    """A clause, or a line that is no sentence."""
    return _whole(text, spoken(), "clause") or text


def told(english: str) -> str:
    """An error or a line of the log, which has just been composed."""
    if spoken() == "en":
        return english
    return retold(english) if english.endswith(".") else retold_clause(english)


@lru_cache(maxsize=4096)
def _message(text: str, language: str) -> str:
    parts, start = re.split(r"( \| |(?<=\.) )", text), 0
    told_parts = []
    while start < len(parts):
        for end in range(start + 1, min(start + 2 * MOST_SENTENCES, len(parts) + 1), 2):
            if " | " not in parts[start:end] and (found := _whole("".join(parts[start:end]), language, "sentence")):
                break
        else:
            found, end = parts[start], start + 1
        told_parts += [found, *parts[end : end + 1]]
        start = end + 1
    return "".join(told_parts)


@cache
def _of_form(language: str, form: str) -> list[tuple[str, _Template]]:
    """Each with its longest fixed text, which rules out nearly all of them at little cost."""
    return [
        (max(one.pieces, key=len), one)
        for one in _templates(language)
        if (form != "name" or one.english in _NAMING)
        and (form != "sentence" or one.english.endswith(".") or "m" in one.kinds.values())
    ]


@lru_cache(maxsize=16384)
def _whole(text: str, language: str, form: str) -> str | None:
    for template in [one for piece, one in _of_form(language, form) if piece in text] if len(text) <= LONGEST else ():
        if (values := template.values_in(text)) is not None:
            retell = (_value(values[slot], template.kinds[slot], language) for slot in sorted(values))
            return template.retelling.format(*retell)
    return None


def _value(text: str, kind: str, language: str) -> str:
    if kind == "m":
        return _message(text, language)
    if kind == "l":
        return _list(text, language)
    return _whole(text, language, "clause" if kind else "name") or text


def _list(text: str, language: str) -> str:
    """An item may hold what parts items, so each is the shortest run that is known."""
    joints = _JOINTS if language == "es" else {other: joint for joint, other in _JOINTS.items()}
    parts, start, items = re.split(f"({'|'.join(joints)})", text), 0, []
    while start < len(parts):
        runs = ((end, "".join(parts[start:end])) for end in range(start + 1, min(start + 8, len(parts) + 1), 2))
        known = ((end, _terms(language).get(run) or _whole(run, language, "clause")) for end, run in runs)
        end, item = next(((end, item) for end, item in known if item), (start + 1, parts[start]))
        items += [item, *(joints[joint] for joint in parts[end : end + 1])]
        start = end + 1
    return "".join(items)


@cache
def _terms(language: str) -> dict[str, str]:
    """English messages name a method by its id."""
    pairs = [(row["name"], row["es"]) for row in rows_of(TERMS)]
    return dict(pairs) if language == "es" else {translated: name for name, translated in reversed(pairs)}
