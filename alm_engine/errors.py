"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause and is shown as it is, with no traceback."""


class MissingBusiness(InputError):
    """The study lacks the business that a result is about."""

    def __init__(self, message: str, *, life: bool = False) -> None:
        super().__init__(message)
        self.life = life


class Unbalanced(InputError):
    """A projection's books do not balance, so it has no result."""


def suggestion(name: str, valid: Iterable[str]) -> str:
    """A sentence that points to the valid name nearest to a mistyped one."""
    names = list(valid)
    nearest = get_close_matches(name, names, n=1, cutoff=0.4)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(names)}."
