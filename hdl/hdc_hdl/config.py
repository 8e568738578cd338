"""The choices that shape a core without changing its answers."""

from dataclasses import dataclass

from hdc_reference.front_ends.sampling import Sampling
from hdc_reference.storage.codec import stored

from .signatures import WORD_BITS


@stored("config")
@dataclass(frozen=True)
class Config:
    """The folding of a core, and its options.

    Attributes:
        lanes, items: The dimensions, and the items, that are bound in each clock.
        learn: The core also learns from labelled samples.
        host_features: The host computes a signal's features, so the core has no front end.
        clock_hz: The clock at which a core for signals has to keep up.
        spram: The device has large single-port RAM, which buffers and counters should use before
            block RAM.
        pack: Levels that share an input word.
        spram_items, spram_prototypes: Those lie in SPRAM too, so the core must be loaded after
            each power-up.
        plain_flops: The lanes' counters have no enable or reset, which packs tighter on an iCE40
            and costs cells on an ECP5.
        input: Where a board takes its samples from. The core itself is the same for all.
        raw_clips: A core for clips has its windows' front end, and takes ADC samples.
        gathered: Slices of a few-bit query that the search takes in one word.
        spram_parts: If set, only so many 16-bit parts of a row of items lie in SPRAM, and the
            others in block RAM.
        wide_samples: A core with filters takes all the bits of a converter.
        common_reference: A board's converters measure every electrode against one.
        asic: The core has no initial values. It starts empty, and a reset marks it as not loaded.
    """

    lanes: int
    items: int
    learn: bool = False
    host_features: bool = False
    clock_hz: float = 36e6
    spram: bool = False
    pack: int = 1
    spram_items: bool = False
    spram_prototypes: bool = False
    plain_flops: bool = False
    input: str = "uart"
    raw_clips: bool = False
    gathered: int = 1
    spram_parts: int = 0
    wide_samples: bool = False
    common_reference: bool = False
    asic: bool = False

    def sample_bits(self, sampling: Sampling) -> int:
        """The width of the ADC samples that the core takes."""
        return sampling.input_bits if self.wide_samples else sampling.port_bits

    def sample_words(self, sampling: Sampling) -> int:
        """The input words of one ADC sample. Of two, the first holds its low bits."""
        return 1 + (self.sample_bits(sampling) > WORD_BITS)
