"""Joining cells into expressions, as a person would have written them."""

import textwrap
from collections import Counter
from itertools import groupby
from typing import NamedTuple

from ..identifiers import fresh
from ..netlist.bits import (
    PLAIN,
    Bits,
    Cell,
    Constant,
    Operand,
    Wire,
    value_of,
    width_of,
    wire_of,
    wires_in,
)
from ..netlist.scopes import Assign, Scope, leaves

COLUMNS = 100
LONGEST = 150
SHORT = 40
CHOICES = 24
"""Characters in an operand, and in a condition that may be repeated; choices in one chain."""


class Expression(NamedTuple):
    """``operator`` is the outermost one in ``text``. A new line marks where it may be broken."""

    text: str
    operator: str = ""

    def within(self, operator: str) -> str:
        """The text as an operand of ``operator``, in parentheses unless none are needed."""
        chained = self.operator == operator and operator in ("&", "|", "^")
        bare = chained or not self.operator or (self.operator == "~" and operator != "~")
        text = _flat(self.text)
        return text if bare else f"({text})"


class Writer:
    """Names the wires of one module, and writes its expressions.

    A *term* is the result of one operator in an expression. One that is read once takes its place
    in its reader's expression, and so does a plain connection to a part.

    Attributes:
        taken: The names in use.
        states: The constant that stands for each state's name, value and width.
        partly: The wires that must have a name of their own.
        aliases: What stands for each plain connection to a part.
        inlined: What stands for each term that needs no wire.
        declared: The module's other wires, but for its ports.
    """

    def __init__(self, scope: Scope, taken: set[str]) -> None:
        self.scope = scope
        self.taken = taken
        self.names: dict[Wire, str] = {}
        self.states: dict[tuple[str, int, int], str] = {}
        self.inlined: dict[Wire, Expression] = {}
        self.partly = self._partly_read()
        ports = {*scope.inputs, *scope.outputs}
        own = [wire for wire in scope.wires if wire not in ports]
        self.aliases = {w: w.cell.operands[0] for w in own if w.cell and self._is_alias(w, w.cell)}
        inner = self._inner_wires(ports)
        self._name_signals(inner)
        self._inline([wire for wire in own if wire.is_term])
        self.declared = [wire for wire in inner if wire not in self.inlined]

    def name(self, wire: Wire) -> str:
        if wire not in self.names:
            self.names[wire] = fresh(self.scope.name_of(wire), self.taken)
        return self.names[wire]

    def _inner_wires(self, ports: set[Wire]) -> list[Wire]:
        """Those that the module or one of its parts drives, and that are no port and no alias."""
        from_parts = (wire for part in self.scope.parts for wire in part.outputs)
        wires = (*self.scope.wires, *from_parts)
        return [wire for wire in wires if wire not in ports and wire not in self.aliases]

    def _name_signals(self, inner: list[Wire]) -> None:
        """The declared ports choose first, so that they keep their names. Terms choose later."""
        scope = self.scope
        ports = sorted((*scope.inputs, *scope.outputs), key=lambda wire: wire not in scope.pins)
        for wire in (*ports, *(wire for wire in inner if not wire.is_term)):
            self.name(wire)

    def _partly_read(self) -> set[Wire]:
        """The wires that must have a name: Verilog selects bits, and waits for edges, by name."""
        scope = self.scope
        pieces = (p for each in scope.operands() for p in each if isinstance(p, Bits))
        wires = {piece.wire for piece in pieces if not piece.is_whole}
        for process in scope.processes:
            wires.update(wires_in(process.clock.signal, process.clock.reset))
        for port in (port for memory in scope.memories for port in memory.writes):
            if width_of(port.enable) > 1:
                wires.update(wires_in(port.enable, port.data))
        return wires

    def _is_alias(self, wire: Wire, cell: Cell) -> bool:
        """Whether the wire is an input of a part, and merely another name for a signal."""
        sources = list(wires_in(*cell.operands))
        is_plain = cell.operator == PLAIN and len(sources) == 1 and not sources[0].is_term
        is_free = wire not in self.partly and not wire.attributes
        return is_plain and is_free and wire in self.scope.outer

    def _inline(self, terms: list[Wire]) -> None:
        scope = self.scope
        reads = Counter(wires_in(*scope.operands()))
        values = [wire.cell.operands[0] for wire in scope.wires if wire.cell and not wire.is_term]
        for process in scope.processes:
            values += (each.value for each, _ in leaves(process.body) if isinstance(each, Assign))
        alone = set(map(wire_of, values))
        for wire in terms:
            cell = wire.cell
            if cell is None or wire in self.partly:
                continue
            written = self.cell(cell)
            lines = written.text.split("\n")
            fits = len(lines) <= CHOICES and max(map(len, lines)) <= LONGEST
            # Inside an expression, Verilog would take the sign from a product or a shift.
            fits &= not (cell.signed and cell.operator in ("*", ">>"))
            is_short = wire.width == 1 and len(written.text) < SHORT
            if (reads[wire] == 1 and (fits or wire in alone)) or (fits and is_short):
                self.inlined[wire] = written

    def value(self, operand: Operand, target: Wire | None = None) -> str:
        """``operand`` as what is assigned to ``target``, which may have a name for it."""
        return self.operand(operand, target).text

    def operand(self, operand: Operand, beside: Wire | None = None) -> Expression:
        """A constant is written as a state, if it is one of the wire ``beside`` it."""
        value = value_of(operand)
        if beside and value is not None and value in beside.states:
            key = (beside.states[value], value, beside.width)
            if key not in self.states:
                self.states[key] = fresh(key[0].upper(), self.taken)
            return Expression(self.states[key])
        if len(operand) < 2:
            return self._piece(operand[0]) if operand else Expression("0")
        texts = (self._piece(piece).within(",") for piece in reversed(operand))
        runs = [(text, len(list(run))) for text, run in groupby(texts)]
        parts = [text if count == 1 else f"{{{count}{{{text}}}}}" for text, count in runs]
        return Expression(parts[0] if len(parts) == 1 else f"{{{', '.join(parts)}}}")

    def _piece(self, piece: Bits | Constant) -> Expression:
        if isinstance(piece, Constant):
            return Expression(literal(piece.value, piece.width))
        if piece.wire in self.aliases:
            return self.operand(self.aliases[piece.wire])
        if piece.wire in self.inlined:
            return self.inlined[piece.wire]
        low = piece.low - piece.wire.low
        return Expression(
            self.name(piece.wire) + ("" if piece.is_whole else span(low, piece.width))
        )

    def cell(self, cell: Cell) -> Expression:
        operator = cell.operator
        first = cell.operands[0]
        last = cell.operands[-1]
        if operator == PLAIN:
            return self.operand(first)
        if len(cell.operands) == 1:
            text = operator[-1] + self.operand(first).within("~")
            return Expression(text, "~" if operator == "~" else "unary")
        if operator == "?":
            condition, high, low = map(self.operand, cell.operands)
            other = low.text if low.operator == "?" else low.within("?")
            return Expression(f"{condition.within('?')} ? {high.within('?')}\n: {other}", "?")
        a = self.operand(first)
        b = self.operand(last, wire_of(first) if operator in ("==", "!=") else None)
        if cell.signed and operator == ">>":
            return Expression(f"$signed({a.within('')}) >>> {b.within(operator)}", operator)
        if cell.signed:
            a, b = (Expression(f"$signed({_flat(each.text)})") for each in (a, b))
        return Expression(f"{a.within(operator)} {operator} {b.within(operator)}", operator)


def _flat(text: str) -> str:
    return text.replace("\n", " ")


def literal(value: int, width: int) -> str:
    return f"{width}'h{value:x}"


def span(low: int, width: int) -> str:
    return f"[{low}]" if width == 1 else f"[{low + width - 1}:{low}]"


def vector(width: int) -> str:
    """What goes before a name in its declaration."""
    return f"[{width - 1}:0] " if width > 1 else ""


def wrapped(text: str, depth: int) -> str:
    """A statement on one line if it fits, else with a line for each choice of a chain."""
    margin = "  " * depth
    if len(margin) + len(text) <= COLUMNS:
        return f"{margin}{_flat(text)}\n"
    first, *others = text.split("\n")
    how = textwrap.TextWrapper(COLUMNS, "", margin + " " * 6, break_long_words=False)
    how.break_on_hyphens = False
    lines = (margin + first, *(f"{margin}    {other}" for other in others))
    return "".join(f"{how.fill(line)}\n" for line in lines)
