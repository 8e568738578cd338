"""The sequence of updates that follows a labelled sample's verdict."""

from typing import Annotated

from amaranth import Module, Signal
from amaranth.lib.wiring import In, Out

from ..block import Block
from ..control.counter import Counter
from ..cost import Cost
from ..integers import bits_for
from ..logic import delayed, wire
from ..views import View
from .contest import standing
from .layout import LearningLayout
from .rules import rule_for
from .updater import Order, orders


class Controller(Block):
    """Asks the learning rule what to do with a sample, and orders those updates one after another.

    An update that the rule does not want takes its time and changes nothing, so that no result's
    clock depends on the data.

    Parameters:
        layout: Gives the rule and its settings.

    Ports:
        judged (in): Pulses with the verdict of a labelled sample.
        wrong (in): Comes with ``judged``: the verdict is not the label.
        contest (in): What the :class:`Contest` found in that search.
        bad (in): The label names no class, so nothing is to change.
        marked (in): For a rule that starts from a bundle, just add this sample to its class. In a
            clustering, it is the pass's last: one more update for each slot then sets the centres.
        unset (in): The slot of ``order`` has no counters yet.
        order (out): The update to perform.
        record (out): Pulses when the slot of ``order`` has new counters, to update the slot table.
        clears (out): With ``record``: forget those counters, ready for the next clustering pass.
        finished (out): Pulses as the last update ends.

    Timing:
        ``finished`` comes ``latency`` clocks after ``judged``, or at the end of a clustering pass
        ``layout.slots * layout.update_clocks`` clocks later than that.
    """

    judged: Annotated[Signal, In(1)]
    wrong: Annotated[Signal, In(1)]
    bad: Annotated[Signal, In(1)]
    marked: Annotated[Signal, In(1)]
    unset: Annotated[Signal, In(1)]
    contest: View
    order: Order
    record: Annotated[Signal, Out(1)]
    clears: Annotated[Signal, Out(1)]
    finished: Annotated[Signal, Out(1)]

    def __init__(self, layout: LearningLayout) -> None:
        self.layout = layout
        rule = rule_for(layout)
        self.rule = rule
        self.updates = Counter(rule.update_count)
        self.closing = Counter(layout.slots if layout.clusters else 1)
        self.latency = rule.latency + rule.update_count * layout.update_clocks
        contest = standing(layout.slots, rule.width)
        order = orders(layout.slots, rule.weight_bits)
        super().__init__({"contest": In(contest), "order": Out(order)})

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=8 + bits_for(self.layout.slots) + self.rule.weight_bits, registers=3)

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        rule = self.rule
        order = self.order
        m.d.comb += [rule.i.eq(self.contest), self.updates.step.eq(order.done)]
        with m.If(self.judged):
            m.d.sync += rule.wrong.eq(self.wrong)
        wanted = Signal()
        m.d.comb += [order.adds.eq(wanted), order.binarises.eq(wanted)]
        m.d.comb += self.record.eq(order.done & wanted)
        decided = delayed(m, self.judged, rule.latency)
        more = wire(m, order.done & ~self.updates.last, "more")
        for number, begins in enumerate((decided, more)[: rule.update_count]):
            update = rule.updates[number]
            with m.If(begins):
                m.d.sync += [
                    wanted.eq(update.wanted & ~self.bad),
                    order.slot.eq(update.slot),
                    order.weight.eq(update.weight),
                ]
        if self.layout.bundles:
            with m.If((decided | more) & self.marked):
                m.d.sync += [wanted.eq(decided & ~self.bad), order.weight.eq(1)]
        if self.layout.clusters:
            more = self._close_pass(m)
        m.d.sync += order.start.eq(decided | more)
        m.d.comb += self.finished.eq(order.done & ~more)
        return m

    def _close_pass(self, m: Module) -> Signal:
        """Centres change only in the closing updates, and only those that had a member."""
        order = self.order
        closing = self.closing
        more = wire(m, order.done & self.marked & ~(self.clears & closing.first), "closing")
        m.d.comb += [closing.step.eq(more), order.binarises.eq(self.clears & ~self.unset)]
        with m.If(order.done):
            m.d.sync += self.clears.eq(more)
        with m.If(more):
            m.d.sync += [order.slot.eq(closing.value), order.weight.eq(0)]
        return more
