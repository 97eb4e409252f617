"""Which bracket belongs to which, in text that need not parse."""

import re

_BRACKET_OR_COMMENT = re.compile(r"#[^\n]*|[()\[\]]")
_OPENING = {")": "(", "]": "["}


def partners(text: str) -> dict[int, int | None]:
    """The position of every bracket outside comments, with that of its partner, or None when it has none."""
    found: dict[int, int | None] = {}
    unclosed: list[int] = []
    for match in _BRACKET_OR_COMMENT.finditer(text):
        sign, position = match.group(), match.start()
        if sign.startswith("#"):
            continue
        found[position] = None
        if sign not in _OPENING:
            unclosed.append(position)
        elif unclosed and text[unclosed[-1]] == _OPENING[sign]:
            opening = unclosed.pop()
            found[position], found[opening] = opening, position
    return found
