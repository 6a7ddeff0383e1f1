"""Which language is spoken, and the fixed texts in it."""

from __future__ import annotations

import json
import locale
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
VARIABLE = "HYDROGIS_LANGUAGE"
_spoken: ContextVar[str] = ContextVar("language", default="")


def language_of(locale_name: str | None) -> str:
    """
    >>> [language_of(name) for name in ("es_MX.UTF-8", "Spanish_Mexico", "es", "Estonian_Estonia", None)]
    ['es', 'es', 'es', 'en', 'en']
    """
    first = (locale_name or "").lower().replace("-", "_").replace(".", "_").replace(":", "_").partition("_")[0]
    return "es" if first == "es" or first.startswith("spanish") else "en"


def system_language() -> str:
    name = next(filter(None, map(os.getenv, (VARIABLE, "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), None)
    with suppress(ValueError):
        name = name or locale.getlocale()[0]
    return language_of(name)


def spoken() -> str:
    """A script's locale is not followed, so that it behaves alike on every machine."""
    return _spoken.get() or language_of(os.getenv(VARIABLE))


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """``auto`` keeps the language that is spoken already."""
    token = _spoken.set(spoken() if language == "auto" else language)
    try:
        yield
    finally:
        _spoken.reset(token)


@cache
def spanish(part: str) -> dict[str, str]:
    """``texts`` are looked up before their ``{}`` are filled in, and ``messages`` may be recognised afterwards."""
    return dict(json.loads((FOLDER / f"{part}.es.json").read_text("utf-8")))


def tr(text: str, *values: object) -> str:
    """The text in the spoken language, with ``values`` in its ``{}``."""
    if spoken() == "es":
        text = spanish("texts").get(text, text)
    return text.format(*values) if values else text
