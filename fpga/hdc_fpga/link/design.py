"""What both ends of the link derive from a design."""

import hashlib

from hdc_gen.folder import Folder
from hdc_hdl.link.protocol import VERSION
from hdc_hdl.link.sizes import Sizes
from hdc_hdl.signatures import ADDRESS_BITS, WORD_BITS

GREETING = b"HDC" + bytes([VERSION])


def digest(folder: Folder) -> bytes:
    """The SHA-256 of the core's Verilog as it lies on disk."""
    return hashlib.sha256(folder.verilog.read_bytes()).digest()


def identity(folder: Folder) -> bytes:
    """What a board that holds the design answers when asked."""
    return GREETING + digest(folder)


def sizes_of(folder: Folder) -> Sizes:
    manifest = folder.manifest
    last_address = int(manifest.layout.addresses.max())
    return Sizes(
        address_bits=ADDRESS_BITS if manifest.config.learn else last_address.bit_length(),
        result_bits=max(WORD_BITS, folder.model.encoder.width.bit_length()),
    )


def clocks_for_a_result(folder: Folder) -> int:
    """No result takes the core longer, from its first input word on."""
    timing = folder.manifest.timing
    return max(timing.fill, timing.load) + timing.busy + timing.latency + timing.hold
