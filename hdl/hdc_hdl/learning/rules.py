"""The training rules that run on chip. Each circuit equals the ``step`` of a reference rule."""

from abc import abstractmethod
from typing import ClassVar, NamedTuple

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from hdc_reference.chip import on_chip
from hdc_reference.errors import InputError
from hdc_reference.registry import Registry
from hdc_reference.rules.engine.step import Tuning

from ..block import Block
from ..cost import Cost
from ..integers import bits_for
from ..logic import registered
from ..views import View
from .contest import standing
from .layout import LearningLayout


class Update(NamedTuple):
    """If ``wanted``, add ``weight`` times the query to the counters of ``slot``."""

    wanted: Value | int
    slot: Value
    weight: Value | int


class Rule(Block):
    """Decides what a labelled sample adds to which slots, from how it fared in the search.

    Parameters:
        slots: Prototypes in the memory.
        tuning: The rule's options.
        heaviest: The largest weight in magnitude, as the reference's rule states it.

    Ports:
        i: The nearest slot of the sample's own class and the nearest rival, with their distances.
            Only the parts that ``needs`` names are computed.
        wrong: Whether the rival won. It comes one clock after ``i`` is complete.
        updates: That of the own slot and, where the rule ``subtracts``, that of the rival.

    ``updates`` are valid ``latency`` clocks after ``i`` is complete.
    """

    i: View
    wrong: Signal
    updates: View

    latency = 1
    subtracts: ClassVar[bool] = False

    def __init__(self, slots: int, tuning: Tuning, heaviest: int) -> None:
        self.tuning = tuning
        self.width = tuning.width.bit_length()
        self.update_count = 1 + (self.subtracts and tuning.subtract)
        self.weight_bits = heaviest.bit_length() + 1
        update = data.StructLayout(
            {"wanted": 1, "slot": bits_for(slots), "weight": self.weight_bits}
        )
        updates = data.ArrayLayout(update, self.update_count)
        super().__init__(
            {"i": In(standing(slots, self.width)), "wrong": In(1), "updates": Out(updates)}
        )

    @property
    def needs(self) -> tuple[str, ...]:
        """Which of ``own``, ``rival`` and ``spare`` it reads from ``i``."""
        return ("own", "rival")[: self.update_count]

    @abstractmethod
    def step(self, m: Module) -> list[Update]:
        """The update of the own class, and then, if the rule can subtract, that of the rival."""

    def elaborate(self, platform: object) -> Module:
        m = Module()
        for number, update in enumerate(self.step(m)[: self.update_count]):
            if isinstance(update.weight, int) and abs(update.weight) >> self.weight_bits - 1:
                raise InputError(f"the rule's weight {update.weight} is above its `heaviest`")
            m.d.comb += [self.updates[number][name].eq(v) for name, v in update._asdict().items()]
        return m


class Single(Rule):
    """Adds every sample to the nearest slot of its class."""

    def step(self, m: Module) -> list[Update]:
        return [Update(1, self.i.own, 1)]


class Retrain(Rule):
    """Moves a mistaken sample from the rival to its own class."""

    subtracts = True

    def corrects(self, m: Module) -> Value:
        """Whether this sample changes anything."""
        return self.wrong

    def step(self, m: Module) -> list[Update]:
        wanted = self.corrects(m)
        rate = self.tuning.rate
        return [Update(wanted, self.i.own, rate), Update(wanted, self.i.rival, -rate)]


class Margin(Retrain):
    """Also corrects a sample that won by less than the margin."""

    @property
    def needs(self) -> tuple[str, ...]:
        return ("own", "rival")

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=1.4 * self.width, adders=self.width)

    def corrects(self, m: Module) -> Value:
        lead = registered(m, (self.i.rival_distance - self.i.own_distance)[: self.width], "lead")
        return self.wrong | (lead < self.tuning.margin)


class Online(Rule):
    """Weighs a sample by its distance from its own class, and a mistake by the rival's likeness.

    With ``equal_weights`` in the tuning, the rival loses just what the own class gains.
    """

    subtracts = True

    @property
    def own_cost(self) -> Cost:
        likeness = 0 if self.tuning.equal_weights else self.width
        return Cost(
            luts=self.weight_bits, adders=(self.update_count - 1) * (likeness + self.weight_bits)
        )

    def step(self, m: Module) -> list[Update]:
        i = self.i
        shift = self.tuning.shift
        novelty = i.own_distance[shift:]
        taken = novelty
        if not self.tuning.equal_weights:
            likeness = (self.tuning.width - i.rival_distance)[shift : self.width]
            taken = registered(m, likeness, "alike")
        return [Update(1, i.own, novelty), Update(self.wrong, i.rival, -taken)]


class Multicentroid(Rule):
    """Starts a centroid with a mistaken sample, if its class has a spare slot."""

    @property
    def needs(self) -> tuple[str, ...]:
        return ("own", "spare")

    def step(self, m: Module) -> list[Update]:
        return [Update(1, Mux(self.wrong & self.i.has_spare, self.i.spare, self.i.own), 1)]


RULES: Registry[type[Rule]] = Registry(
    "hardware rule",
    "hdc_hdl.learning",
    {
        "single": "rules:Single",
        "retrain": "rules:Retrain",
        "margin": "rules:Margin",
        "online": "rules:Online",
        "multicentroid": "rules:Multicentroid",
    },
)


def rule_for(layout: LearningLayout) -> Rule:
    """The circuit of the rule that ``layout`` names."""
    how = on_chip(layout.rule)
    return RULES[how.hardware](layout.slots, layout.tuning, how.heaviest(layout.tuning))
