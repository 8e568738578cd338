"""The request that a board performs at power-on, and the checksum that its reply must have."""

import math
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from hdc_gen import memory_image
from hdc_gen.folder import Folder
from hdc_gen.stimulus import (
    Feed,
    counts_in,
    packets,
    random_prototypes,
    signal_feed,
    symbol_feed,
    unloaded_packets,
)
from hdc_hdl.config import Config
from hdc_hdl.integers import bits_for, ceil_div
from hdc_hdl.link.checksum import Checksum
from hdc_hdl.link.protocol import CHECK_BYTES, SEQUENCE, STATUS
from hdc_hdl.link.sizes import Sizes
from hdc_hdl.signatures import WORD_BITS
from hdc_reference.chip import with_centres
from hdc_reference.errors import CheckError
from hdc_reference.model import Model
from hdc_reference.samples import Array

from . import frames
from .design import at_power_up
from .script import Script

BUS_WORDS = 8
"""Words of the prototypes that are read, and in a blank core first written."""

ANSWER_BYTES = 224
"""For the packets, of which only the end is kept if they are longer."""

STORED_WORDS = 96
"""The longest sample of which two fit in the request."""

SHORT = 4096
"""Input words up to which a second sample is worth its time."""

LONGEST = 800_000
"""Input words of the longest window that one request can make up. Only clips are longer."""


@dataclass(frozen=True)
class SelfTest:
    """A self-test: the ``request`` and ``reply`` that the link's memory starts with, and the
    ``sizes`` of a link that can perform it.
    """

    request: bytes
    reply: bytes
    sizes: Sizes


def self_test(folder: Folder, sizes: Sizes) -> SelfTest:
    """Read some prototype words and classify a sample or two, between two resets.

    A blank core has patterns in those words meanwhile, or all its distances would be equal. A
    core that starts empty gets such patterns too, and must answer that it holds no model. A core
    whose windows are too long classifies nothing.
    """
    empty = memory_image.starts_empty(folder.manifest)
    layout = folder.manifest.layout
    model = at_power_up(folder)
    addresses = layout.addresses[:BUS_WORDS]
    original = layout.to_bus(model.memory.prototypes)
    values = original.copy()
    patterned = empty or (not model.trained and not model.memory.skips_empty)
    if patterned:
        other = random_prototypes(model, np.random.default_rng(0))
        values[:BUS_WORDS] = layout.to_bus(other.memory.prototypes)[:BUS_WORDS]
        model = replace(model, memory=with_centres(model.memory, layout.from_bus(values)))

    feed, noise_bits = _input(folder)
    longest = max(map(len, feed.words), default=0)
    sizes = replace(sizes, noise_bits=noise_bits or 0, count_bits=8 if longest < 20_000 else 12)
    expected = unloaded_packets(folder.manifest, len(feed))
    if len(feed) and not empty:
        expected = packets(model, feed)
    kept = min(expected.shape[1], ANSWER_BYTES // sizes.result_bytes // max(1, len(feed)))

    script = Script(sizes)
    script.reset()
    if patterned:
        script.write(addresses, values[:BUS_WORDS])
    script.read(addresses)
    script.address(0)
    for words in feed.words:
        if noise_bits is None:
            script.push(words, last=True)
        else:
            script.noise(len(words))
        script.results(expected.shape[1], kept)
    if patterned:
        script.write(addresses, original[:BUS_WORDS])
    script.reset()
    batch, *more = script.batches
    if more:
        raise CheckError(f"a sample of {longest:,} words is too long for the board's self-test")

    answer = values[:BUS_WORDS].astype("<u2").tobytes()
    answer += expected[:, -kept:].astype(f"<u{sizes.result_bytes}").tobytes()
    return SelfTest(
        frames.request(SEQUENCE, bytes(batch.commands), len(answer) + CHECK_BYTES),
        bytes(len(answer)) + frames.checksum(bytes([STATUS | SEQUENCE]) + answer),
        sizes,
    )


def noise(count: int) -> Array:
    """The words that ``NOISE`` commands make, from the start of a request, before masking."""
    values = accumulate(range(count - 1), lambda value, _: Checksum.after_zero(value), initial=0)
    return np.fromiter(values, np.int64)


def _input(folder: Folder) -> tuple[Feed, int | None]:
    """The samples, and the bits of noise that they are; ``None`` if they have to be stored."""
    model = folder.model
    if folder.manifest.takes_samples:
        config = folder.manifest.config
        words = model.signal.window * model.signal.channels * config.sample_words(model.signal)
        return (Feed([], np.empty(0)), None) if words > LONGEST else _signal_noise(model, config)
    if (pack := folder.manifest.config.pack) > 1:
        return _packed_noise(model, pack)
    bits = model.encoder.alphabet.bit_length() - 1
    if (feed := _symbol_noise(model, bits)) is not None:
        return feed, bits
    symbols = model.encoder.test_symbols(np.random.default_rng(0), 16)
    lengths = np.array([len(words) for words in model.encoder.stream(symbols)])
    storable = np.flatnonzero(lengths <= STORED_WORDS)
    rows = storable[np.argsort(-lengths[storable], kind="stable")[:2]]
    return symbol_feed(model, symbols[rows if len(rows) else [lengths.argmin()]]), None


def _signal_noise(model: Model, config: Config) -> tuple[Feed, int]:
    """Of all amplitudes, the one that leaves the fewest features at either end of their range."""
    sampling = model.signal
    top = model.encoder.alphabet - 1
    instant = sampling.channels * config.sample_words(sampling)
    instants = sampling.window + sampling.step * (sampling.window * instant <= SHORT)
    words = noise(instants * instant)

    def of(bits: int) -> Feed:
        return signal_feed(model, counts_in(sampling, words % (1 << bits), config), config)

    def within_range(bits: int) -> int:
        symbols = of(bits).symbols[:]
        return int(np.count_nonzero((symbols > 0) & (symbols < top)))

    bits = max(range(min(sampling.bits, WORD_BITS) - 1, 0, -1), key=within_range)
    return of(bits), bits


def _packed_noise(model: Model, pack: int) -> tuple[Feed, int]:
    """Words of ``pack`` levels each. One beyond the top level counts as the top."""
    encoder = model.encoder
    bits = bits_for(encoder.alphabet)
    size = math.prod(encoder.shape)
    count = ceil_div(size, pack)
    words = noise(count * (2 if count <= SHORT else 1)).reshape(-1, count) % (1 << bits * pack)
    fields = (words[..., None] >> bits * np.arange(pack)) % (1 << bits)
    levels = np.minimum(fields.reshape(len(words), -1)[:, :size], encoder.alphabet - 1)
    return Feed(list(words), levels.reshape(-1, *encoder.shape)), bits * pack


def _symbol_noise(model: Model, bits: int) -> Feed | None:
    """The input that ``NOISE`` commands of so many ``bits`` make for a core that takes symbols.

    ``None`` if noise is no valid input: a sample's words must be just its symbols, in some order.
    """
    encoder = model.encoder
    size = math.prod(encoder.shape)
    order = encoder.stream(np.arange(size).reshape(1, *encoder.shape))[0]
    if not np.array_equal(np.sort(order), np.arange(size)):
        return None
    words = noise(size * (2 if size <= SHORT else 1)).reshape(-1, size) % (1 << bits)
    feed = symbol_feed(model, words[:, np.argsort(order)].reshape(-1, *encoder.shape))
    return feed if all(map(np.array_equal, feed.words, words)) else None
