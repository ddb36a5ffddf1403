"""Words on a page. Everything here takes Markdown, so users' names go through `text`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from alm_engine.errors import InputError

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds icons, emoji, links and arrows after Markdown has removed the backslashes.
_PATTERNS = re.compile(r":(?=\S)|(?<=www)(?=\.)|@|<(?=[-=])|-(?=[->])|>(?==)|~(?==)")
_WORD_JOINER = "\u2060"


def text(name: str) -> str:
    """Markdown that shows `name` as it is, on one line."""
    broken = _PATTERNS.sub(lambda found: found[0] + _WORD_JOINER, " ".join(name.split()))
    return _PUNCTUATION.sub(lambda found: "\\" + found[0], broken)


def answer(markdown: str) -> None:
    """The sentence that a page opens on."""
    st.markdown(f"##### {markdown}", anchors=False)


def heading(markdown: str) -> None:
    st.markdown(f"#### {markdown}", anchors=False)


def note(markdown: str) -> None:
    st.caption(markdown)


def warn(markdown: str) -> None:
    st.warning(markdown, icon=":material/warning:")


def refuse(reason: object) -> None:
    """Show why something was refused. The reason is plain text."""
    st.error(text(str(reason)), icon=":material/error:")


@contextmanager
def guard() -> Iterator[None]:
    """Show an InputError raised inside as one message, and go on with the page."""
    try:
        yield
    except InputError as error:
        refuse(error)
