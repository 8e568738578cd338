"""The microprogram that takes one sample through every section of the filters.

Each line of ``Section.step`` is a sum of terms, one of which has a coefficient. That is written in
radix 4, with digits from -2 to 2, and worked in from its lowest digit: the accumulator moves two
bits down and gains a multiple of the value. The bits that drop out round the product down, exactly
as the reference does.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from hdc_reference.filters.cascade import Filters, fraction

from ..integers import ceil_div

SAMPLE = 0
HIGH = 1
SHARED_WORDS = 2
"""The words of RAM that all channels share: a section's input, and its high-pass part."""

OPERAND_STAGE = 2
ADDER_STAGE = 3
RESULT_STAGE = 4
"""Clocks from a term's address to the choice of its operand, to its addition, and to its sum."""

CLIP_CLOCKS = 2
"""From the last sum to the clipped output."""


class Counts(IntEnum):
    """When a term counts. A channel's first sample finds no state in RAM, and seeds it.

    For the high-pass, each sample is a first one while it is settling.
    """

    NEVER = 0
    FIRST = 1
    LATER = 2
    ALWAYS = 3


class Instruction(NamedTuple):
    """What each stage of the pipeline does on one clock; so its fields belong to different terms.

    Attributes:
        address, per_channel: The word to read or write next, and whether the channel is added.
        counts, doubled, negated: What the word that was read becomes, as an operand. One that
            never counts is zero or, if ``doubled``, half a count.
        cleared, shifted: What happens to the accumulator before the operand is added.
        store: The accumulator is written.
    """

    address: int = 0
    per_channel: bool = False
    counts: int = Counts.NEVER
    doubled: bool = False
    negated: bool = False
    cleared: bool = False
    shifted: bool = False
    store: bool = False


class _Term(NamedTuple):
    """``digit`` times the word at ``address``, added after a shift or none."""

    address: int
    digit: int = 1
    counts: Counts = Counts.ALWAYS
    shifted: bool = False


_HALF = _Term(SAMPLE, 2, Counts.NEVER)


def words_of_state(filters: Filters, channels: int) -> int:
    return SHARED_WORDS + 2 * len(filters.sections) * channels


@lru_cache(maxsize=16)
def program(filters: Filters, channels: int) -> tuple[Instruction, ...]:
    """One instruction a clock. The sample lies at ``SAMPLE``; the output is the last sum."""
    fields: dict[int, dict[str, int]] = {}
    readable: dict[int, int] = {}
    clock = 0

    def put(at: int, **values: int) -> None:
        fields.setdefault(at, {}).update(values)

    def point(at: int, address: int) -> None:
        put(at, address=address, per_channel=address >= SHARED_WORDS)

    for target, terms in _sums(filters, channels):
        for number, term in enumerate(terms):
            clock = max(clock, readable.get(term.address, 0))
            while "address" in fields.get(clock, {}):  # a store has the RAM's address
                clock += 1
            point(clock, term.address)
            counts = term.counts if term.digit else Counts.NEVER
            doubled = abs(term.digit) == 2
            put(clock + OPERAND_STAGE, counts=counts, doubled=doubled, negated=term.digit < 0)
            put(clock + ADDER_STAGE, cleared=number == 0, shifted=term.shifted)
        if target is not None:
            point(clock + RESULT_STAGE - 1, target)
            put(clock + RESULT_STAGE, store=True)
            readable[target] = clock + RESULT_STAGE
    length = clock + RESULT_STAGE + CLIP_CLOCKS + 1
    return tuple(Instruction(**fields.get(at, {})) for at in range(length))  # type: ignore[arg-type]


def last_section_from(filters: Filters, channels: int) -> int:
    """The instruction that first reads the state of the last section."""
    first_word = words_of_state(filters, channels) - 2 * channels
    instructions = program(filters, channels)
    return next(at for at, each in enumerate(instructions) if each.address >= first_word)


def _sums(filters: Filters, channels: int) -> Iterator[tuple[int | None, Sequence[_Term]]]:
    """The lines of ``Section.step`` for each section: where a sum goes, and its terms."""
    for number, section in enumerate(filters.sections):
        low = SHARED_WORDS + 2 * number * channels
        band = low + channels
        rise = _product(section.tuning, band, Counts.LATER)
        yield low, [*rise, _Term(low, counts=Counts.LATER), _Term(SAMPLE, counts=Counts.FIRST)]
        yield HIGH, [*_product(-section.damping, band, Counts.LATER), _Term(SAMPLE), _Term(low, -1)]
        yield band, [*_product(section.tuning, HIGH), _Term(band, counts=Counts.LATER)]
        output = [*_product(section.gain, HIGH), *[_Term(low)] * section.keeps_low]
        is_last = number == len(filters.sections) - 1
        yield (None, [*output, _HALF]) if is_last else (SAMPLE, output)


def _product(coefficient: float, address: int, counts: Counts = Counts.ALWAYS) -> list[_Term]:
    """The terms that leave ``coefficient`` times the word at ``address`` in the accumulator."""
    rest, shift = fraction(coefficient)
    rest <<= shift % 2
    terms: list[_Term] = []
    for _ in range(ceil_div(shift, 2)):
        digit = (rest + 1) % 4 - 1
        terms.append(_Term(address, digit, counts, shifted=bool(terms)))
        rest = (rest - digit) // 4
    shifted = bool(terms)
    while rest or shifted:  # the whole part
        digit = max(-2, min(rest, 2))
        terms.append(_Term(address, digit, counts, shifted))
        rest -= digit
        shifted = False
    return terms
