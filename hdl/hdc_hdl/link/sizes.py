"""What differs from one design's link to another's."""

from dataclasses import dataclass

from ..signatures import ADDRESS_BITS, WORD_BITS


@dataclass(frozen=True)
class Sizes:
    """The link keeps ``address_bits`` of an address and ``result_bits`` of a result word.

    A noise word has ``noise_bits``. A count has ``count_bits``: those beyond eight, which only the
    self-test of a very long window needs, lie in the upper half of the command's first byte.
    """

    address_bits: int = ADDRESS_BITS
    result_bits: int = WORD_BITS
    noise_bits: int = WORD_BITS
    count_bits: int = 8

    @property
    def result_bytes(self) -> int:
        return 2 if self.result_bits <= WORD_BITS else 4
