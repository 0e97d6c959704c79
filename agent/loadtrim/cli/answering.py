"""What `solve` and `split` share: answering one file, or a .jsonl file with a request a line."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import click

from loadtrim_protocol import Error, ProtocolError, Request, Response, encode
from loadtrim_protocol.codec import unpack, validate

from ..reading.requests.documents import read_batch
from ..reading.requests.source import Overrides, Source
from ..reading.textfile import FileError
from ..report.answers import respond
from ..report.terminal.console import say
from . import Failure
from .source import source_of

_LONG_BATCH = 20  # requests, from which progress is worth showing

Fields = dict[str, Any]


class Answered(NamedTuple):
    name: str
    fields: Fields
    response: Response


def answer_file(
    file: Path, options: Mapping[str, Any], as_json: bool, answer: Callable[[Fields], Response]
) -> tuple[Source, Request, Response]:
    """It prints the Response if JSON is wanted, and then fails if that is a refusal."""
    try:
        source = source_of(file, options)
        response = answer(source.fields)
    except ProtocolError as refusal:
        response = Response(error=refusal.error)
    except FileError as refusal:
        response = Response(error=Error(code="invalid", message=str(refusal)))
    if as_json:
        click.echo(encode(response, "json"))
    if response.error:
        raise Failure(response.error.message)
    return source, validate(source.fields, Request), response


def answer_batch(file: Path, overrides: Overrides, as_json: bool) -> Iterator[Answered]:
    """Those that are not refused. It prints the JSON and the refusals, and fails at the end."""
    payloads, refused = read_batch(file), 0
    for number, payload in enumerate(_with_progress(payloads), 1):
        try:
            fields = overrides.applied_to(unpack(payload))
            response = respond(fields, unaimed=True)
        except ProtocolError as refusal:
            response = Response(error=refusal.error)
        name = response.id or f"request {number}"
        if as_json:
            click.echo(encode(response, "json"))
        if response.error is None:
            yield Answered(name, fields, response)
            continue
        refused += 1
        if not as_json:
            say(f"{name}: REFUSED  {response.error.message}")
    if refused:
        raise Failure(f"{refused} of {len(payloads)} requests were refused; their answers say why")


def _with_progress(payloads: list[bytes]) -> Iterable[bytes]:
    if len(payloads) < _LONG_BATCH or not sys.stderr.isatty():
        yield from payloads
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(
        console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    ) as progress:
        yield from progress.track(payloads, description="Solving")
