"""A netlist as Verilog that counts its own toggles while it is simulated.

A *toggle* is a change of a cell's output. Cells have no delay here, so glitches are not counted.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from hdc_fpga.parts.names import PARTS, part_of
from hdc_fpga.parts.netlist import Bit, Cell, Netlist

EVENT = "activity"
"""The first word of each line of counts."""

_WATCHED = 64
"""Nets that share a counter: as many as a simulator holds in one machine word."""


@dataclass(frozen=True)
class Activity:
    """What switches in some span, such as a result or a second.

    Attributes:
        toggles: By part. Clock nets are not among them.
        clock_cycles: The cycles of each clock net, added up over the nets.
        clock_pulses: The same, with each cycle counted once for every clock input that it reaches.
    """

    toggles: dict[str, float]
    clock_cycles: float = 0
    clock_pulses: float = 0

    def __add__(self, other: "Activity") -> "Activity":
        parts = [part for part in PARTS if part in self.toggles or part in other.toggles]
        return Activity(
            {part: self.toggles.get(part, 0) + other.toggles.get(part, 0) for part in parts},
            self.clock_cycles + other.clock_cycles,
            self.clock_pulses + other.clock_pulses,
        )

    def __mul__(self, factor: float) -> "Activity":
        toggles = {part: factor * count for part, count in self.toggles.items()}
        return Activity(toggles, factor * self.clock_cycles, factor * self.clock_pulses)

    @property
    def total(self) -> float:
        """The toggles of all parts."""
        return sum(self.toggles.values())


class Counting:
    """The module of ``netlist``, with a task ``report`` that prints its counts so far.

    ``scope`` is the module's path in a board's top level, such as ``"core."``. A cell of the type
    ``black_box`` is a module that is simulated as it was written, and is not counted.
    """

    def __init__(self, netlist: Netlist, scope: str = "", black_box: str | None = None) -> None:
        self.netlist = netlist
        self.loads = Counter(net for cell in netlist.cells for net in cell.clocks)
        """The clock inputs on each clock net."""
        self.boxed = [
            net for cell in netlist.cells if cell.type == black_box for net in cell.clocks
        ]
        self._nets: defaultdict[str, list[int]] = defaultdict(list)
        used = {net for cell in netlist.cells for net in cell.inputs}
        used |= {bit for port in netlist.ports.values() for bit in port["bits"]}
        for cell in netlist.cells:
            if cell.type != black_box:
                nets = [net for net in cell.outputs if net in used and net not in self.loads]
                self._nets[part_of(scope + netlist.owners[cell.name])] += nets

    def verilog(self, every_ps: int | None = None) -> str:
        """The module. Given ``every_ps``, it reports by itself so often."""
        netlist = self.netlist
        ports = [
            f"{port['direction']} [{len(port['bits']) - 1}:0] {name}"
            for name, port in netlist.ports.items()
        ]
        pins = [port["bits"] for port in netlist.ports.values()]
        pins += [bits for cell in netlist.cells for bits in cell.connections.values()]
        nets = sorted({bit for bits in pins for bit in bits if isinstance(bit, int)})
        lines = ["`timescale 1ps / 1ps", f"module {netlist.name}({', '.join(ports)});"]
        lines += [f"  wire n{net};" for net in nets]
        for name, port in netlist.ports.items():
            wires = _joined(port["bits"])
            if port["direction"] == "input":
                lines.append(f"  assign {wires} = {name};")
            else:
                lines.append(f"  assign {name} = {wires};")
        lines += [_instance(cell, number) for number, cell in enumerate(netlist.cells)]
        lines += self._counters()
        if every_ps:
            lines.append(f"  always #(64'd{every_ps}) report;")
        return "\n".join([*lines, "endmodule\n"])

    def _counters(self) -> list[str]:
        lines = []
        counts = []
        for number, nets in enumerate(self._nets.values()):
            terms = ["64'd0"]
            for start in range(0, len(nets), _WATCHED):
                name = f"part{number}_{start}"
                lines += _toggle_counter(name, nets[start : start + _WATCHED])
                terms.append(f"{name}_toggles")
            counts.append(" + ".join(terms))
        for net in self.loads:
            lines.append(f"  reg [63:0] cycles{net} = 0;")
            lines.append(f"  always @(posedge n{net}) cycles{net} <= cycles{net} + 1;")
            counts.append(f"cycles{net}")
        values = ", ".join(["$time", *counts])
        shown = f'$display("{EVENT}{" %0d" * (1 + len(counts))}", {values});'
        return [*lines, f"  task report; {shown} endtask"]

    def between(self, first: Sequence[str], last: Sequence[str]) -> tuple[Activity, int]:
        """What switched between two reports, each without its first word, and in how many ps."""
        picoseconds, *counts = (int(b) - int(a) for a, b in zip(first, last, strict=True))
        toggles = dict(zip(self._nets, map(float, counts), strict=False))
        cycles = dict(zip(self.loads, counts[len(toggles) :], strict=True))
        pulses = sum(count * self.loads[net] for net, count in cycles.items())
        in_order = {part: toggles[part] for part in PARTS if part in toggles}
        return Activity(in_order, sum(cycles.values()), pulses), picoseconds

    def boxed_cycles(self, first: Sequence[str], last: Sequence[str]) -> int:
        """The cycles of the black box's clock between two reports."""
        at = 1 + len(self._nets) + list(self.loads).index(self.boxed[0])
        return int(last[at]) - int(first[at])


def _toggle_counter(name: str, nets: Sequence[int]) -> list[str]:
    return [
        f"  wire [{len(nets) - 1}:0] {name} = {_joined(nets)};",
        f"  reg [{len(nets) - 1}:0] {name}_before = 0;",
        f"  reg [63:0] {name}_toggles = 0;",
        f"  always @({name}) begin",
        f"    {name}_toggles <= {name}_toggles + $countones({name} ^ {name}_before);",
        f"    {name}_before <= {name};",
        "  end",
    ]


def _instance(cell: Cell, number: int) -> str:
    """The core keeps its name, by which a simulated board finds its results."""
    values = ", ".join(f".{name}({_literal(value)})" for name, value in cell.parameters.items())
    pins = ", ".join(f".{port}({_joined(bits)})" for port, bits in cell.connections.items() if bits)
    name = cell.name if cell.name == "core" else f"cell{number}"
    return f"  {cell.type} {f'#({values}) ' if values else ''}{name} ({pins});"


def _literal(value: str) -> str:
    """yosys writes a number as its bits, and adds a space to text that looks like one."""
    if re.fullmatch("[01xz]+", value):
        return f"{len(value)}'b{re.sub('[xz]', '0', value)}"
    return f'"{value.rstrip()}"'


def _joined(bits: Sequence[Bit]) -> str:
    """Lowest first. What is undefined is zero in a bitstream."""
    names = (f"n{bit}" if isinstance(bit, int) else f"1'b{int(bit == '1')}" for bit in bits[::-1])
    return "{" + ", ".join(names) + "}"
