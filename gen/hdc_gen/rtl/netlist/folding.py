"""Working out what a cell gives when some of its operands are constant.

A component is written for all its parameters, so one design leaves many of its choices settled.
"""

import operator
from collections.abc import Callable

from .bits import PLAIN, Bits, Cell, Operand, constant, cut, join, value_of, width_of, wire_of

_BINARY: dict[str, Callable[[int, int], int]] = {
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}
_ORDERS: dict[str, Callable[[int, int], bool]] = {
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}


def folded(cell: Cell, width: int) -> Cell:
    """A cell of ``width`` bits that gives the same as ``cell``, and is no harder to read."""
    if cell.operator in ("==", "!="):
        result = _equality(cell)
    elif cell.operator in _ORDERS:
        result = _order(cell)
    elif cell.operator.startswith("r"):
        result = _reduction(cell)
    elif cell.operator == "?":
        result = _multiplexer(cell)
    elif cell.operator in ("<<", ">>"):
        result = _shift(cell, width)
    elif cell.operator in ("~", "-") and len(cell.operands) == 1:
        result = _inversion(cell, width)
    elif cell.operator in _BINARY:
        result = _binary(cell, width)
    else:
        result = cell
    return result if isinstance(result, Cell) else Cell(PLAIN, (result,))


def _bounds(operand: Operand) -> tuple[int, int]:
    """The lowest and the highest value that an operand can have."""
    ends = (
        join(*(constant(fill, p.width) if isinstance(p, Bits) else (p,) for p in operand))
        for fill in (0, -1)
    )
    lowest, highest = (value_of(end) or 0 for end in ends)
    return lowest, highest


def _trimmed(a: Operand, b: Operand) -> tuple[Operand, Operand]:
    """Two operands without the top bits that are 0 in both."""
    width = max(_bounds(a)[1], _bounds(b)[1]).bit_length()
    return cut(a, 0, width), cut(b, 0, width)


def _equality(cell: Cell) -> Cell | Operand:
    a, b = _trimmed(*cell.operands)
    equal = cell.operator == "=="
    a_ones, a_possible = _bounds(a)
    b_ones, b_possible = _bounds(b)
    if a == b or a_ones & ~b_possible or b_ones & ~a_possible:
        return constant((a == b) == equal, 1)
    wire = wire_of(a)
    if width_of(a) == 1 and value_of(b) is not None and not (wire and wire.states):
        return a if value_of(b) == equal else Cell("~", (a,))
    return Cell(cell.operator, (a, b))


def _order(cell: Cell) -> Cell | Operand:
    a, b = cell.operands
    if cell.signed:
        top = width_of(a) - 1
        signs = [value_of(cut(each, top, 1)) for each in (a, b)]
        if None in signs:
            return cell
        if signs[0] != signs[1]:
            return constant(_ORDERS[cell.operator](-(signs[0] or 0), -(signs[1] or 0)), 1)
    results = {_ORDERS[cell.operator](x, y) for x in _bounds(a) for y in _bounds(b)}
    return constant(results.pop(), 1) if len(results) == 1 else Cell(cell.operator, _trimmed(a, b))


def _reduction(cell: Cell) -> Cell | Operand:
    (a,) = cell.operands
    lowest, highest = _bounds(a)
    free = join(*((piece,) for piece in a if isinstance(piece, Bits)))
    if cell.operator == "r^":
        if lowest.bit_count() % 2:
            return cell if free else constant(1, 1)
    elif cell.operator == "r|" and lowest:
        return constant(1, 1)
    elif cell.operator == "r&" and highest.bit_count() < width_of(a):
        return constant(0, 1)
    if width_of(free) > 1:
        return Cell(cell.operator, (free,))
    return free or constant(cell.operator == "r&", 1)


def _multiplexer(cell: Cell) -> Cell | Operand:
    condition, high, low = cell.operands
    if high == low or value_of(condition) is not None:
        return high if value_of(condition) else low
    return condition if (high, low) == (constant(1, 1), constant(0, 1)) else cell


def _shift(cell: Cell, width: int) -> Cell | Operand:
    a, amount = cell.operands
    places = value_of(amount)
    if value_of(a) == 0:
        return a
    if places is None:
        return cell
    places = min(places, width)
    if cell.operator == "<<":
        return join(constant(0, places), cut(a, 0, width - places))
    fill = cut(a, width - 1, 1) if cell.signed else constant(0, 1)
    return join(cut(a, places, width), fill * places)


def _inversion(cell: Cell, width: int) -> Cell | Operand:
    (a,) = cell.operands
    if (value := value_of(a)) is not None:
        return constant(~value if cell.operator == "~" else -value, width)
    wire = wire_of(a)
    inner = wire.cell if wire and wire.is_term else None
    twice = inner and inner.operator == cell.operator and len(inner.operands) == 1
    return inner.operands[0] if inner and twice else cell


def _binary(cell: Cell, width: int) -> Cell | Operand:
    a, b = cell.operands
    first = value_of(a)
    second = value_of(b)
    if first is not None and second is not None:
        return constant(_BINARY[cell.operator](first, second), width)
    if first is not None and cell.operator != "-":
        a, b = b, a
        second = first
    ones = (1 << width) - 1
    if second == {"&": ones, "*": 1}.get(cell.operator, 0):
        return a
    if second is not None and second == {"&": 0, "*": 0, "|": ones}.get(cell.operator):
        return b
    return cell
