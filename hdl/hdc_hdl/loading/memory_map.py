"""The bus addresses of a core that holds more than its prototypes, or that starts empty."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hdc_reference.errors import CheckError
from hdc_reference.samples import Array
from hdc_reference.storage.codec import stored

from ..search.layout import Layout
from ..signatures import TABLE_BIT
from .item_layout import ItemLayout

ITEMS = 1
FLAG = 2
"""The regions above that of the prototypes."""


class Unaddressable(CheckError):
    """At this folding, the model has more words than the bus has addresses."""


@stored("memory-map")
@dataclass(frozen=True)
class MemoryMap:
    """Three regions of ``2 ** region_bits`` addresses: prototypes, items and the *loaded* flag.

    The core answers only while that flag is 1. A host sets it with its last write, and its first
    clears it: any write to the items does, or to the prototypes if no items are stored. So a model
    that is half loaded gives no answers.

    Attributes:
        region_bits: The low bits of an address, which count within a region.
        items: How the items lie in their region, if the encoder stores any.
        starts_empty: Some of the model lies in SPRAM or in an ASIC's RAM, which has no initial
            contents. So the flag is 0 at power-up.
    """

    region_bits: int
    items: ItemLayout | None
    starts_empty: bool

    @classmethod
    def of(cls, prototypes: Layout, items: ItemLayout | None, empty: bool = False) -> Self | None:
        """The map for these memories. Prototypes alone, in block RAM, need none.

        ``empty`` says that no memory has initial contents.
        """
        starts_empty = empty or prototypes.spram or bool(items and items.spram)
        if items is None and not starts_empty:
            return None
        bits = ((prototypes.rows << prototypes.part_bits) - 1).bit_length()
        bits = max(bits, items.address_bits if items else 0)
        if FLAG << bits >= 1 << TABLE_BIT:
            raise Unaddressable(
                "the model has more bits than a core can address; lower --dim, or keep fewer "
                "features with --select"
            )
        return cls(bits, items, starts_empty)

    @property
    def item_addresses(self) -> Array:
        """In the order of :meth:`ItemLayout.image`."""
        if self.items is None:
            return np.zeros(0, np.int64)
        return self.items.addresses + (ITEMS << self.region_bits)

    @property
    def loaded_address(self) -> int:
        return FLAG << self.region_bits

    @property
    def clearing_region(self) -> int:
        """The region in which any write clears the flag."""
        return 0 if self.items is None else ITEMS

    def clears(self, address: int) -> bool:
        """Whether a write to ``address`` clears the flag, whatever its value."""
        return bool(address >> self.region_bits == self.clearing_region)

    def is_loaded_after(self, address: int, value: int, before: bool) -> bool:
        """The flag after a write, if it was ``before``."""
        if address >> self.region_bits == FLAG:
            return bool(value & 1)
        return before and not self.clears(address)
