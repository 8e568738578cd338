"""Laying out one module: ports, declarations, memories, logic, and then its parts."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..identifiers import fresh
from ..netlist.bits import Bits, Wire, constant
from ..netlist.scopes import BlackBox, Scope
from .expressions import Writer, literal, vector, wrapped
from .memories import for_yosys, memory_text, setting
from .naming import name_terms
from .processes import process_text


class Written(NamedTuple):
    """A module's ``ports`` in order, with their names; their list in Verilog; and its ``body``."""

    ports: dict[Wire, str]
    head: str
    body: str


def write_module(scope: Scope, parts: Mapping[Scope, tuple[str, Written]]) -> Written:
    """``parts`` gives the name and the ports of each part's module."""
    served = name_terms(scope)
    # A wire that had the name of the module's own instance would hide it.
    taken = {scope.instance, *scope.pins.values()}
    names: dict[object, str] = {part: fresh(part.instance, taken) for part in scope.parts}
    names |= {box: fresh(box.name, taken) for box in scope.boxes}
    names |= {memory: fresh(memory.name, taken) for memory in scope.memories}
    writer = Writer(scope, taken - set(scope.pins.values()))

    logic = [
        *(memory_text(writer, memory, names[memory]) for memory in scope.memories),
        "".join(_assignments(writer, served)),
        *(process_text(writer, process) for process in scope.processes),
        *(_part(writer, names[part], *parts[part]) for part in scope.parts),
        *(_black_box(writer, names[box], box) for box in scope.boxes),
        _unused(writer),
    ]
    starts = _initial_values(writer)
    inner = sorted(writer.declared, key=lambda wire: (_kind(scope, wire), writer.name(wire)))
    declarations = (f"{for_yosys(w.attributes)}  {_declaration(writer, w)};\n" for w in inner)
    states = (
        f"  localparam {vector(width) or '[0:0] '}{name} = {literal(value, width)};\n"
        for (_, value, width), name in sorted(writer.states.items(), key=lambda each: each[0][1:])
    )
    sections = ["".join(states), "".join(declarations), starts, *logic]
    ports = _in_order(scope)
    head = ",\n".join(
        f"    {'input' if wire in scope.inputs else 'output'} {_declaration(writer, wire)}"
        for wire in ports
    )
    body = "\n".join(filter(None, sections))
    return Written({wire: writer.name(wire) for wire in ports}, f"(\n{head}\n);\n", body)


def _in_order(scope: Scope) -> list[Wire]:
    """Clocks, resets and other undeclared inputs come first; then the ports as declared."""
    places = {wire: place for place, wire in enumerate(scope.pins)}
    extra = sorted((wire for wire in scope.inputs if wire not in places), key=scope.name_of)
    declared = sorted(places.keys() & {*scope.inputs, *scope.outputs}, key=places.__getitem__)
    return [*extra, *declared, *(wire for wire in scope.outputs if wire not in places)]


def _kind(scope: Scope, wire: Wire) -> str:
    return "reg" if wire.is_register and wire in scope.wires else "wire"


def _declaration(writer: Writer, wire: Wire) -> str:
    return f"{_kind(writer.scope, wire)} {vector(wire.width)}{writer.name(wire)}"


def _initial_values(writer: Writer) -> str:
    lines = [
        wrapped(f"{writer.name(wire)} = {writer.value(constant(wire.init, wire.width), wire)};", 2)
        for wire in writer.scope.wires
        if wire.is_register and wire.init is not None
    ]
    return "".join(["  initial begin\n", *lines, "  end\n"]) if lines else ""


def _assignments(writer: Writer, served: Mapping[Wire, Wire]) -> Iterator[str]:
    """In the order of the source, with each term just before the signal that it serves."""
    places = {wire: place for place, wire in enumerate(writer.scope.wires)}
    named = {*writer.declared, *writer.scope.outputs}
    wires = [wire for wire in writer.scope.wires if wire in named]
    for wire in sorted(wires, key=lambda each: places[served.get(each, each)]):
        if wire.cell:
            yield wrapped(f"assign {writer.name(wire)} = {writer.cell(wire.cell).text};", 1)


def _instance(head: str, ends: Mapping[str, str]) -> str:
    pins = ",\n".join(wrapped(f".{pin}({value})", 2).rstrip() for pin, value in ends.items())
    return f"  {head} (\n{pins}\n  );\n"


def _part(writer: Writer, name: str, module: str, written: Written) -> str:
    ends = {pin: writer.value(wire.bits) for wire, pin in written.ports.items()}
    return _instance(f"{module} {name}", ends)


def _black_box(writer: Writer, name: str, box: BlackBox) -> str:
    ends = {pin: writer.value(bits) for pin, bits in (box.inputs | box.outputs).items() if bits}
    settings = ",\n".join(f"    .{key}({setting(value)})" for key, value in box.parameters.items())
    module = f"{box.module} #(\n{settings}\n  )" if settings else box.module
    return for_yosys(box.attributes) + _instance(f"{module} {name}", ends)


def _unused(writer: Writer) -> str:
    """The bits that are left unread on purpose. Linters pass over a wire with such a name."""
    scope = writer.scope
    passed = (wire for part in scope.parts for wire in part.inputs)
    read = dict.fromkeys((*passed, *scope.outputs), -1)
    for piece in (piece for each in scope.operands() for piece in each if isinstance(piece, Bits)):
        mask = (1 << piece.width) - 1 << piece.low - piece.wire.low
        read[piece.wire] = read.get(piece.wire, 0) | mask
    pieces = []
    for wire in (*scope.inputs, *writer.declared):
        marks = f"{read.get(wire, 0) % (1 << wire.width):0{wire.width}b}"[::-1]
        for run in re.finditer("0+", marks):
            pieces.append(Bits(wire, wire.low + run.start(), len(run[0])))
    if not pieces:
        return ""
    name = fresh("unused_bits", writer.taken)
    return wrapped(f"wire {name} = ^{writer.value(tuple(reversed(pieces)))};", 1)
