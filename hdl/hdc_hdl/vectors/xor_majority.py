"""The lanes of every encoder: bind by XOR, bundle by majority."""

from typing import Annotated, NamedTuple

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import data
from amaranth.lib.wiring import In, Out, connect, flipped

from ..block import Block
from ..cost import Cost
from ..logic import delayed, registered
from ..signatures import Slices, slices
from ..views import View
from .bundling.compressor_tree import CompressorTree
from .bundling.majority import Majority
from .bundling.periodic_count import PeriodicCount
from .bundling.threshold_majority import ThresholdMajority
from .bundling.variable_majority import VariableMajority


class Bundle(NamedTuple):
    """What the lanes are to count: ``votes`` vectors, which arrive ``rows`` in a clock.

    A bit of the result is 1 if at least ``threshold`` votes are. With no ``threshold``, each sample
    decides how many vectors there are, and ``votes`` is the most. ``padded`` says that the rows
    past the last vote arrive as zeros, so that the lanes need not clear them.

    With ``starts``, each dimension has its own threshold, which the source gives as the counter's
    starting value, and the last ``doubled`` rows are two votes each. A result may then have
    several ``bits``, in steps of ``2 ** shift`` votes.

    With a ``period``, each ``planes`` rows are the bits of one number. The numbers are added to the
    source's starting value, and the result is 1 in the upper half of the period.
    """

    rows: int
    votes: int
    threshold: int | None = None
    padded: bool = False
    doubled: int = 0
    starts: bool = False
    bits: int = 1
    shift: int = 0
    planes: int = 1
    period: int = 0

    @property
    def start_bits(self) -> int:
        """Bits of a starting value; see :class:`ThresholdMajority`."""
        if self.period:
            return self.period.bit_length() - 1
        return self.votes.bit_length() + 1 if self.starts else 0

    @property
    def start_lead(self) -> int:
        """Clocks from the first beat until the lanes take the starting values."""
        return 1 + CompressorTree(1, self.rows, leave_spare=True, doubled=self.doubled).latency


class XorMajority(Block):
    """One slice of ``majority(keys[i] XOR values[i] over i)``: the heart of an HDC encoder.

    Each *lane* computes one dimension. A *beat* is one clock's ``bundle.rows`` pairs of vectors.

    Parameters:
        lanes: Dimensions in a slice.
        bundle: How many pairs there are, and the threshold.
        plain_flops: See :class:`Majority`.

    Ports:
        keys, values (in): The beat's vectors, one of each in a row.
        valid (in): There is a beat.
        last (in): It is the bundle's last.
        present (in): With no threshold, the rows that vote; see :class:`VariableMajority`.
        starts (in): The counters' starting values, if the bundle has them.
        o (out): The slice of the result.

    Timing:
        ``o`` is valid ``latency`` clocks after the last beat. The next bundle may start after
        ``rest`` clocks with no beat.
    """

    keys: View
    values: View
    valid: Annotated[Signal, In(1)]
    last: Annotated[Signal, In(1)]
    present: Signal
    starts: View
    o: Slices

    def __init__(self, lanes: int, bundle: Bundle, plain_flops: bool = False) -> None:
        self.lanes = lanes
        self.bundle = bundle
        self.majority: Majority | VariableMajority | ThresholdMajority | PeriodicCount
        if bundle.period:
            numbers = bundle.rows // bundle.planes
            self.majority = PeriodicCount(lanes, numbers, bundle.planes, bundle.start_bits)
        elif bundle.starts:
            self.majority = ThresholdMajority(
                lanes, bundle.rows, bundle.doubled, bundle.votes, bundle.bits, bundle.shift
            )
        elif bundle.threshold is None:
            self.majority = VariableMajority(lanes, bundle.rows, bundle.votes)
        else:
            self.majority = Majority(
                lanes, bundle.rows, bundle.votes, bundle.threshold, plain_flops
            )
        self.rest = int(isinstance(self.majority, VariableMajority))
        self.latency = self._stages + self.majority.latency
        rows = In(data.ArrayLayout(lanes, bundle.rows))
        inputs = {"keys": rows, "values": rows, "present": In(bundle.rows)}
        inputs["starts"] = In(data.ArrayLayout(lanes, bundle.start_bits))
        super().__init__({**inputs, "o": Out(slices(lanes * bundle.bits))})

    @property
    def _stages(self) -> int:
        """Pipeline stages ahead of the majority. A :class:`VariableMajority` has its own."""
        return 0 if isinstance(self.majority, VariableMajority) else 1

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=self.lanes * self.bundle.rows * self._stages)

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        majority = self.majority
        bundle = self.bundle
        bound = [key ^ value for key, value in zip(self.keys, self.values, strict=True)]
        if isinstance(majority, VariableMajority):
            m.d.comb += majority.present.eq(self.present)
        else:
            used = bundle.rows if bundle.padded else (bundle.votes - 1) % bundle.rows + 1
            bound[used:] = [Mux(self.last, 0, row) for row in bound[used:]]
            bound = [registered(m, row, "bound") for row in bound]
        m.d.comb += [
            majority.rows.eq(Cat(bound)),
            majority.valid.eq(delayed(m, self.valid, self._stages)),
            majority.last.eq(delayed(m, self.last, self._stages)),
        ]
        if isinstance(majority, ThresholdMajority | PeriodicCount):
            m.d.comb += majority.starts.eq(self.starts)
        connect(m, majority.o, flipped(self.o))
        return m
