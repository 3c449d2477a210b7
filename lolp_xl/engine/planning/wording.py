"""Lists of users' names that fit a message: Excel fails on text over 255 characters."""

from collections.abc import Sequence

from lolp_xl.messages import Message, cut_to

_ROOM = 75
_LONGEST_NAME = 30


def some_names(names: Sequence[str]) -> Message | str:
    """As many as there is room for, and how many more there are."""
    shown: list[str] = []
    for name in names:
        short = cut_to(name, _LONGEST_NAME)
        if len(", ".join([*shown, short])) > _ROOM:
            return Message("planning.and_more", names=shown, count=len(names) - len(shown))
        shown.append(short)
    return ", ".join(shown)
