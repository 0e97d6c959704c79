"""CSV and TSV: each encoding and separator that the file might have."""

import csv
import io
import re
from collections.abc import Iterator

from ..textfile import FileError, tidied, unicode_encoding
from .cells import MAX_COLUMNS, MAX_ROWS, TOO_MANY_ROWS, Cell, Grid, Row

_LATIN = ["cp1252", "cp1250", "cp1254"]
_CODE_PAGES = [*_LATIN, "cp1251", "cp1253", "cp932", "cp949", "gb18030", "big5"]
# These decode any bytes, so only a header that they alone make readable can speak for them.
_LAST_RESORTS = ["cp850", "mac_roman"]
_SAMPLE_BYTES = 2**16  # enough to tell a code page by


def texts(data: bytes, encoding: str | None) -> Iterator[tuple[str, str | None]]:
    """The likeliest first, each with a note if its encoding is a guess."""
    unicode = unicode_encoding(data)
    try:
        yield tidied(data.decode(encoding or unicode)), None
        return
    except (UnicodeError, LookupError):
        if encoding or unicode != "utf-8-sig":
            raise FileError(f"it is not {encoding or unicode} text; set --encoding") from None
    lenient = data.decode(errors="replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd"):
        line = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
        raise FileError(f"line {line} is not UTF-8 like the rest; retype it, or set --encoding")
    # Only the words that are not ASCII say anything, and a short list has few of them.
    sample = b" ".join(
        word for word in re.split(rb"[\s,;]+", data[:_SAMPLE_BYTES]) if not word.isascii()
    )
    from charset_normalizer import from_bytes  # it is slow to import, and most files are Unicode

    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1)
    mess = {name: match.chaos for match in matches for name in match.could_be_from_charset}
    # Latin script has its accents one or two at a time; other scripts run on.
    latin = not re.search(rb"[\x80-\xff]{4}", sample)

    def unlikeliness(name: str) -> tuple[bool, bool, float]:
        rare = bool(re.search(r"[\ue000-\uf8ff\uff61-\uff9f]", sample.decode(name, "ignore")))
        return (name in _LATIN) != latin, rare, mess.get(name, 2) - 0.2 * (name == "cp1252")

    likeliest = sorted(_CODE_PAGES, key=unlikeliness)
    for name in likeliest + _LAST_RESORTS:
        try:
            yield (
                tidied(data.decode(name)),
                f"Read as {name} text; if letters look wrong, set --encoding.",
            )
        except UnicodeError:
            continue


def grid(text: str, separator: str, note: str | None, most_rows: int = MAX_ROWS) -> Grid:
    # Strict, so that a quote left open cannot swallow the rows below; but spaces are harmless.
    text = re.sub(rf'" +(?={separator}|[\r\n]|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True, strict=True
    )
    rows: list[Row] = []
    number, notes = 0, (note,) if note else ()
    try:
        for number, fields in enumerate(reader, 1):
            if any(map(str.strip, fields)):
                if len(rows) == most_rows:
                    return Grid(rows, separator, notes, fault=TOO_MANY_ROWS)
                rows.append(
                    Row(number, [_cell(field, separator) for field in fields[:MAX_COLUMNS]])
                )
    except csv.Error as error:
        fault = f"row {number + 1} cannot be read ({error}); check its quotation marks"
        return Grid(rows, separator, notes, fault=fault)
    return Grid(rows, separator, notes)


def _cell(field: str, separator: str) -> Cell:
    # What may be a swallowed row keeps its line end, by which it is recognised later.
    return Cell(field if "\n" in field and separator in field else field.strip())
