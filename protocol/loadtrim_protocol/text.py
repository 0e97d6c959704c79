"""Showing text that somebody else wrote."""


def printable(text: str) -> str:
    """Escape whatever could break a line, move a cursor or reverse the writing direction."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def excerpt(text: str, limit: int = 64) -> str:
    """`text`, printable and short enough for a message."""
    return printable(text if len(text) <= limit else text[:limit] + "...")
