"""Choosing a signal's channels."""

import logging
import re
from collections.abc import Sequence

from hdc_reference.errors import InputError
from hdc_reference.limits import check_limit
from hdc_reference.montage import channel_key

from ..files import some
from ..names import Names
from ..options import DataOptions
from ..origin import Like
from .source import Channel

log = logging.getLogger(__name__)

_DUMMY = re.compile(r"[-. ]*|-+[0-9]+|status", re.IGNORECASE)
"""CHB-MIT's place holders, also as converters number them, and BioSemi's trigger bits."""


def choose_channels(
    source: object,
    channels: Sequence[str] | int,
    options: DataOptions,
    like: Like | None,
    triggers: Sequence[int] = (),
    derived: int = 0,
) -> list[int]:
    """The positions of the channels to read, given their names or only their number.

    The last ``derived`` are differences of others.
    """
    named = not isinstance(channels, int)
    labels = [str(n) for n in range(channels)] if isinstance(channels, int) else channels
    names = Names(source, labels, "channel", derived)
    if like is not None and like.names and named:
        return names.as_trained(options, like)
    if like is not None and like.names:
        options = like.forgetting(options, "pick", "drop")
    usable = usable_channels(labels, triggers)
    if not options.pick and (idle := [n for at, n in enumerate(labels) if at not in usable]):
        kinds = "repeated, dummy or trigger" if triggers else "repeated or dummy"
        log.warning(f"left out as {kinds} channels: {some(map(repr, dict.fromkeys(idle)))}")
    picked = names.chosen(options, usable)
    if not picked:
        raise InputError(f"{source} has no signal to read; check the file, --pick and --drop")
    check_limit("signal channels", len(picked), str(source))
    return picked


def usable_channels(labels: Sequence[str], triggers: Sequence[int] = ()) -> list[int]:
    """The first channel of each name, and no dummies or ``triggers``."""
    first: dict[str, int] = {}
    for at, label in enumerate(labels):
        if not _DUMMY.fullmatch(label) and at not in triggers:
            first.setdefault(channel_key(label), at)
    return list(first.values())


def unit_of(channels: Sequence[Channel]) -> str | None:
    return ", ".join(sorted({channel.unit for channel in channels} - {""})) or None


def note_doubts(source: object, channels: Sequence[Channel], units: Sequence[str]) -> None:
    """Point out ``channels`` that are in doubt, or not in the ``units`` of the other data."""
    for doubt in dict.fromkeys(channel.doubt for channel in channels if channel.doubt):
        names = some(channel.name for channel in channels if channel.doubt == doubt)
        log.warning(f"{source}: {doubt}: {names}")
    for channel, unit in zip(channels, units, strict=False):
        if channel.unit.casefold() != unit.casefold():
            log.warning(
                f"{source}: values in {channel.unit or 'no unit'} are taken as they are, "
                f"where the other data is in {unit or 'no unit'}"
            )


def same_channels(names: Names, wanted: Sequence[str], first: str) -> list[int]:
    """Where a further file of a folder has the channels of its ``first`` file."""
    places = names.places(wanted)
    absent = [name for name, place in zip(wanted, places, strict=True) if place is None]
    advice = "move that file away, or --pick channels that all files have"
    if len(absent) <= 4 and len(absent) < len(wanted):
        advice = f"move that file away, or use --drop '{','.join(absent)}'"
    return names.match(wanted, first, advice)
