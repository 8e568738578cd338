"""A model as it lies in the flash: the requests that a host would send to load it."""

from dataclasses import dataclass

import numpy as np

from hdc_gen import memory_image
from hdc_gen.folder import Folder
from hdc_hdl.config import Config
from hdc_hdl.link.flash_reader import KEY_BYTES, Storage
from hdc_hdl.link.protocol import IDENTIFY, SEQUENCE
from hdc_reference.errors import InputError
from hdc_reference.model import Model
from hdc_reference.samples import Array

from ..boards.board import SECTOR_BYTES, Board
from ..inputs import alone
from . import frames
from .design import at_power_up, digest, sizes_of
from .script import Script

ROOM = 1.25
"""A slot's size, to the design's own image. Another model's differs only by its escapes."""

_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
"""A flash sends a byte's highest bit first, and the link takes the lowest first."""


def wants_loader(model: Model, config: Config) -> bool:
    """Whether a design reads the flash at power-on. Those with no need are spared the cells.

    A blank learner has no need while a host feeds it, since that host can also load it.
    """
    keeps_learnt_model = config.learn and (model.trained or alone(config))
    return keeps_learnt_model or config.spram_items or config.spram_prototypes


@dataclass(frozen=True)
class Store:
    """The two slots that hold models for one design on one board."""

    folder: Folder
    slots: tuple[int, int]

    @classmethod
    def of(cls, folder: Folder, board: Board) -> "Store | None":
        """The slots behind the bitstream; ``None`` if the design reads no flash on this board."""
        if not board.has_flash or not wants_loader(folder.model, folder.manifest.config):
            return None
        start = _whole_sectors(board.bitstream_end)
        size = _whole_sectors(ROOM * len(_requests(folder, folder.model)))
        return cls(folder, (start, start + size))

    @property
    def size(self) -> int:
        return self.slots[1] - self.slots[0]

    @property
    def storage(self) -> Storage:
        """What the hardware must know."""
        return Storage(self.slots, digest(self.folder)[:KEY_BYTES])

    def image(self, model: Model | None = None) -> bytes:
        """What a slot holds for ``model``, or for the design's own.

        It has every word, also those that the bitstream holds: a damaged first slot may have
        overwritten some by the time that the second is read.
        """
        requests = _requests(self.folder, self.folder.model if model is None else model)
        if len(requests) > self.size:
            raise InputError("the model is too large for this design's slots; generate one for it")
        return self._keyed(requests).translate(_MIRRORED)

    def is_sound(self, slot: bytes) -> bool:
        """Whether the board would accept what was read from a slot."""
        for message in frames.unframed(self._keyed(slot.translate(_MIRRORED))):
            if message is None or message[0] & IDENTIFY:
                return message is not None
        return False

    def _keyed(self, data: bytes) -> bytes:
        key: Array = np.resize(np.frombuffer(self.storage.key, np.uint8), len(data))
        return bytes((np.frombuffer(data, np.uint8) ^ key).tobytes())


def when_ready(folder: Folder, board: Board) -> Model:
    """The model that a board holds after power-on, if it was flashed with the design's own."""
    if Store.of(folder, board) is None:
        return at_power_up(folder)
    manifest = folder.manifest
    words = dict(memory_image.writes(manifest, folder.model))
    values = [words[address] for address in memory_image.addresses(manifest)]
    return memory_image.read_model(manifest, folder.model, values)


def _requests(folder: Folder, model: Model) -> bytes:
    script = Script(sizes_of(folder))
    addresses, values = np.array(memory_image.writes(folder.manifest, model)).T
    script.write(addresses, values)
    script.address(0)  # Or what the bus left there would count as a label.
    script.reset()
    # An empty request may be skipped as a repeat, and either way leaves the sequence bit known.
    commands = [b"", *(bytes(batch.commands) for batch in script.batches)]
    requests = [
        frames.request((len(commands) - n) % 2 * SEQUENCE, each, 0)
        for n, each in enumerate(commands)
    ]
    return b"".join(map(frames.framed, [*requests, frames.request(IDENTIFY, b"", 0)]))


def _whole_sectors(size: float) -> int:
    """Slots share no sector, so writing one spares the other."""
    return -int(-size // SECTOR_BYTES) * SECTOR_BYTES
