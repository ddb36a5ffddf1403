"""How an HTML report carries its study. Reports already sent must open for ever."""

import json
import re
from typing import Any

from alm_engine.errors import InputError

_ID = "alm-study"
# Looser than what we write, since a browser that saves the page again rewrites its tags.
_ELEMENT = re.compile(rf"""<script[^<>]*\sid=["']?{_ID}["'\s>][^<]*""", re.IGNORECASE)


def json_element(name: str, value: Any) -> str:
    """Data for a page's scripts. No "<" is left in it, so no name can end the element."""
    content = json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
    return f'<script type="application/json" id="{name}">{content}</script>'


def study_element(toml: str) -> str:
    return json_element(_ID, toml)


def study_text(text: str, source: str) -> str:
    """The TOML inside a report; any other text as it is. No TOML starts with "<"."""
    if not text.lstrip("\ufeff \t\r\n").startswith("<"):
        return text
    found = _ELEMENT.search(text)
    if found is None:
        raise InputError(f"{source} carries no study. Only the HTML that `alm report` writes does.")
    try:
        toml = json.loads(found[0].partition(">")[2])
    except (ValueError, RecursionError):
        toml = None
    if not isinstance(toml, str):
        raise InputError(f"The study inside {source} is damaged. Ask for the report again.")
    return toml
