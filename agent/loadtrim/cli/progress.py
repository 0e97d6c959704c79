"""What `send` can say of a trip with no file: where the truck is, and what came off or went on."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import click

from loadtrim_protocol import Edit, Item, Manifest
from loadtrim_protocol.codec import validate
from loadtrim_protocol.text import excerpt

from ..reading.packing_list.places import place_key
from ..reading.refusing import home_of, kept_aboard, stops_with
from ..report.stops import stop_name, stop_names
from . import Failure, several

_IDS = "Ids with commas between them"

progress_options = several(
    click.option("--at", metavar="STOP", help="The truck has reached this stop: a number or name."),
    click.option(
        "--delivered", multiple=True, metavar="IDS", help=f"{_IDS}, or all that is due off here."
    ),
    click.option(
        "--loaded",
        "--collected",
        multiple=True,
        metavar="IDS",
        help=f"{_IDS}, or all that is due on here. They stand where the plan says.",
    ),
    click.option(
        "--refused", multiple=True, metavar="IDS", help="They were due off here, and stay aboard."
    ),
    click.option(
        "--remove",
        multiple=True,
        metavar="IDS",
        help="They leave the trip: they are not collected, or came off before their stop.",
    ),
    click.option(
        "--to", metavar="STOP", help="Where refused items go. By default, home after the last stop."
    ),
)


class Progress(NamedTuple):
    """The options as they were typed."""

    at: str | None = None
    delivered: Sequence[str] = ()
    loaded: Sequence[str] = ()
    refused: Sequence[str] = ()
    remove: Sequence[str] = ()
    to: str | None = None

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> "Progress | None":
        progress = cls(*(options.pop(name) for name in cls._fields))
        if progress.to and not progress.refused:
            raise Failure("--to says where refused items go; add --refused")
        if progress.refused and progress.loaded:
            raise Failure("a refusal may change the plan; send it first, and load to the answer")
        return progress if any(progress) else None

    def edit_of(self, manifest: Manifest) -> Edit:
        """Raises Failure or ProtocolError."""
        at = _stop("--at", self.at, manifest) if self.at else manifest.at or 0
        items = {item.id: item for item in manifest.items}
        due_off = [item.id for item in manifest.items if item.stop == at]
        due_on = [i.id for i in manifest.items if (i.pickup or 0) == at and i.start_m is None]
        refused = _ids("--refused", self.refused, items, due_off)
        due_off = [name for name in due_off if name not in refused]
        delivered = _ids("--delivered", self.delivered, items, due_off)
        removed = _ids("--remove", self.remove, items, due_on)
        loaded = _ids("--loaded", self.loaded, items, [n for n in due_on if n not in removed])
        if both := set(refused).intersection([*delivered, *removed]):
            raise Failure(f'"{excerpt(min(both))}" cannot both come off and stay aboard')
        if self.delivered and not (delivered or refused):
            raise Failure(
                f"nothing is due off at {_named(at, manifest)}; if it has moved on, add --at"
            )
        for item in manifest.items:
            is_handed_over = item.id in delivered or item.id in refused
            if item.id not in removed and (
                fault := _fault(item, at, is_handed_over, item.id in loaded, manifest)
            ):
                raise Failure(f'"{excerpt(item.id)}" {fault}')
        to = _stop("--to", self.to, manifest) if self.to else home_of(manifest, at)
        if to <= at:
            raise Failure(f"--to must be a stop after {at}")
        kept = kept_aboard(manifest, refused, at, to)
        gone = list(dict.fromkeys([*delivered, *removed]))
        trip = {"at": at, "stops": stops_with(manifest, at, to) if refused else None}
        return validate(trip | {"remove": gone, "upsert": kept, "loaded": loaded}, Edit)


def _fault(
    item: Item, at: int, is_handed_over: bool, is_loaded: bool, manifest: Manifest
) -> str | None:
    """Why that cannot be true of the item at this stop, in the words of the options."""
    pickup, is_aboard = item.pickup or 0, is_loaded or item.start_m is not None
    if pickup < at and not is_aboard:
        return f"was due on at {_named(pickup, manifest)}; name it as --loaded, or --remove it"
    if pickup > at and is_aboard:
        return f"is collected at {_named(pickup, manifest)}; say with --at that the truck is there"
    if item.stop < at and not is_handed_over:
        return f"was due off at {_named(item.stop, manifest)}; name it as --delivered or --refused"
    if item.stop > at and is_handed_over:
        return f"is for {_named(item.stop, manifest)}; check the id and --at, or --remove it"
    return None


def _named(stop: int, manifest: Manifest) -> str:
    return excerpt(stop_name(manifest, stop))


def _stop(option: str, text: str, manifest: Manifest) -> int:
    names = stop_names(manifest)
    if text.isascii() and text.isdecimal() and len(text) < 10:
        return int(text)
    called = [number for number, name in names.items() if place_key(name) == place_key(text)]
    if not called:
        known = excerpt(", ".join(names.values()), 200)
        advice = f"give its number{' or one of ' * bool(known)}{known}"
        raise Failure(f'{option}: no stop is called "{excerpt(text)}"; {advice}')
    # A round may call at one place twice.
    return next((number for number in called if number >= (manifest.at or 0)), called[-1])


def _ids(option: str, texts: Sequence[str], items: Mapping[str, Item], due: list[str]) -> list[str]:
    """An id wins over its other meanings, even if it has a comma in it or is "all"."""
    names: list[str] = []
    for text in texts:
        for name in [text] if text in items else [part.strip() for part in text.split(",")]:
            if name not in items and name != "all":
                raise Failure(f'{option}: "{excerpt(name)}" is not in the manifest; check the id')
            names += [name] if name in items else due
    return list(dict.fromkeys(names))
