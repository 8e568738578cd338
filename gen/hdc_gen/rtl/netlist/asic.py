"""A design for an ASIC, where nothing has a known value at power-up."""

from hdc_hdl.block import Block

from .bits import Operand, wire_of, wires_in
from .scopes import Memory, Scope


class Ram(Block):
    """A RAM, to be replaced by a memory macro of the same ports and timing.

    Its contents start unknown. Nothing uses a word that is read while it is being written.

    Ports:
        write_addr, write_data (in): The word to store at the clock's edge.
        write_en (in): One bit for each equal part of the word. Only those parts are written.
        read_addr (in): The word to read.
        read_en (in): While it is low, ``read_data`` holds. Without this port, every clock reads.
        read_data (out): That word, ``latency`` clocks later.
    """

    def __init__(self, memory: Memory) -> None:
        self.depth = memory.depth
        self.width = memory.width
        self.latency = int(any(port.clock for port in memory.reads))
        super().__init__()


def for_asic(top: Scope) -> None:
    """Take away all initial values, and put each RAM into a module of its own."""
    for scope in list(top.family()):
        for wire in scope.wires:
            wire.init = None
        for memory in scope.memories:
            memory.attributes = {}
            memory.in_logic = not memory.writes
            if memory.writes:
                memory.contents = None
                scope.parts.append(_around(memory, scope))
        scope.memories = [memory for memory in scope.memories if not memory.writes]


def _around(memory: Memory, parent: Scope) -> Scope:
    part = Scope(Ram(memory), memory.name, parent, memories=[memory])
    memory.name = "words"
    for kind, ports in (("write", memory.writes), ("read", memory.reads)):
        for port in ports:
            ends: dict[str, Operand] = {"addr": port.address, "en": port.enable, "data": port.data}
            for name, operand in ends.items():
                if wire := wire_of(operand):
                    part.pins[wire] = f"{kind}_{name}"
    part.wires = list(wires_in(*(port.data for port in memory.reads)))
    parent.wires = [wire for wire in parent.wires if wire not in part.wires]
    return part
