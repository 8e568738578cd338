"""The base of our components, and small helpers that all of them use."""

from collections.abc import Iterable, Mapping
from typing import Any

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.memory import Memory

from .cost import Cost

UNINITIALISED = "hdcgen_uninitialised"
"""Marks a memory whose contents are written before they are used."""


class Block(wiring.Component):
    """A component made of ``parts``: its public attributes that are blocks themselves.

    Planning builds many blocks only to ask for their cost and timing, so a constructor does no
    heavy work, a port is made when it is first used, and a block that is never elaborated raises no
    warning.
    """

    _MustUse__silence = True

    def __init__(self, ports: Mapping[str, Any] | wiring.Signature) -> None:
        self._signature = ports if isinstance(ports, wiring.Signature) else wiring.Signature(ports)
        for name in self._signature.members:
            if name in vars(self) or hasattr(type(self), name):
                raise NameError(f"the port {name!r} has the name of an attribute")

    @property
    def signature(self) -> wiring.Signature:
        return self._signature

    def __getattr__(self, name: str) -> Any:
        ports = vars(self).get("_signature")
        if ports is None or name.startswith("_") or name not in ports.members:
            return object.__getattribute__(self, name)
        self.__dict__.update(wiring.Signature({name: ports.members[name]}).members.create(path=()))
        return vars(self)[name]

    @property
    def parts(self) -> dict[str, "Block"]:
        return {name: part for name, part in vars(self).items() if isinstance(part, Block)}

    @property
    def own_cost(self) -> Cost:
        """What this block adds to its parts."""
        return Cost()

    @property
    def cost(self) -> Cost:
        return sum((part.cost for part in self.parts.values()), self.own_cost)

    def module(self) -> Module:
        """A new module that already holds the parts."""
        m = Module()
        for name, part in self.parts.items():
            m.submodules[name] = part
        return m


def delayed(m: Module, value: Any, clocks: int = 1) -> Any:
    """``value`` some clocks later. Reset clears it, so it suits control signals."""
    for _ in range(clocks):
        later = Signal.like(value, name="delayed")
        m.d.sync += later.eq(value)
        value = later
    return value


def after_reset(m: Module) -> Any:
    """High on the first clock after a reset.

    An iCE40 flip-flop can start only at 0, and one that must start at 1 costs an inverter. So wide
    registers have no reset of their own, and load their starting value on this clock.
    """
    starting = Signal(init=1)
    m.d.sync += starting.eq(0)
    return starting


def registered(m: Module, value: Any, name: str) -> Any:
    """``value`` one clock later, in flip-flops with no reset: for data."""
    register = Signal(len(Value.cast(value)), name=name, reset_less=True)
    m.d.sync += register.eq(value)
    return register


def wire(m: Module, value: Any, name: str) -> Any:
    """``value`` under a name. Amaranth copies an unnamed expression into each of its uses."""
    signal = Signal(Value.cast(value).shape(), name=name)
    m.d.comb += signal.eq(value)
    return signal


def ram(shape: Any, depth: int, init: Iterable[int] | None = None, huge: bool = False) -> Memory:
    """A memory that is never read at the address being written.

    Without ``init`` its contents start unknown. ``huge`` asks for single-port RAM (iCE40 SPRAM);
    read and write ports must then share one address and never be enabled together.
    """
    attrs: dict[str, Any] = {"no_rw_check": 1}
    if init is None:
        attrs[UNINITIALISED] = 1
    if huge:
        attrs["ram_style"] = "huge"
    return Memory(shape=shape, depth=depth, init=init or [], attrs=attrs)


def bits_for(count: int) -> int:
    """Bits that tell ``count`` values apart; at least one."""
    return max(1, (count - 1).bit_length())


def ceil_div(total: int, size: int) -> int:
    return -(-total // size)


def as_int(bits: Iterable[int]) -> int:
    """Bits, lowest first, as one number."""
    return int("".join("1" if bit else "0" for bit in bits)[::-1] or "0", 2)


def pick(value: Any, index: Any, width: int) -> Any:
    """Word ``index`` of ``value``, as a tree of multiplexers; any word if there is no such one."""
    words = [value[start : start + width] for start in range(0, len(value), width)]
    for bit in index:
        pairs = (words[start : start + 2] for start in range(0, len(words), 2))
        words = [Mux(bit, pair[1], pair[0]) if len(pair) == 2 else pair[0] for pair in pairs]
    return words[0]
