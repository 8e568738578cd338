"""From a model and a configuration to a core."""

from pkgutil import resolve_name

from hdc_reference.errors import InputError
from hdc_reference.front_ends.signal import SignalFrontEnd
from hdc_reference.model import Model
from hdc_reference.registry import Registry

from .block import Block
from .config import Config
from .core import Core
from .encoders import ENCODERS
from .front_ends import FRONT_ENDS, FrontEnd
from .search.associative_memory import AssociativeMemory
from .search.layout import Layout

SEARCHES: Registry[type[AssociativeMemory]] = Registry(
    "search",
    "hdc_hdl.search",
    {"nearest": "associative_memory:AssociativeMemory", "vote": "vote:VotingMemory"},
)


def assemble(model: Model, config: Config) -> Core:
    """The core that computes ``model``. Cheap: nothing is elaborated yet."""
    if model.memory.software_only:
        raise InputError(f"no core can hold this model: {model.memory.software_only}")
    slots = model.memory.slots
    kind = ENCODERS[model.encoder.hardware]
    encoder = kind(model.encoder, config, slots)
    if encoder.timing.busy <= slots:
        encoder = kind(model.encoder, config, slots + 1)  # a clock for the verdict
    layout = Layout.narrowest(encoder.slicing, slots, encoder.period)
    search = SEARCHES[model.encoder.search]
    memory = search(layout, model.memory.prototypes, model.memory.slot_class.tolist())
    alarm: Block | None = None
    if model.alarm is not None:
        alarm = resolve_name("hdc_hdl.alarm:Alarm")(model, len(memory.o.data))
    return Core(encoder, memory, model.encoder.alphabet, _front_end(model, config), alarm)


def takes_samples(model: Model, config: Config) -> bool:
    """Whether the core takes ADC samples, not symbols that the host computed."""
    return model.front_end.hardware is not None and not config.host_features


def _front_end(model: Model, config: Config) -> FrontEnd | None:
    if not takes_samples(model, config):
        return None
    if model.selection is not None and model.selection.projection is not None:
        raise InputError("a projection of the features has no hardware; add --host-features")
    assert isinstance(model.front_end, SignalFrontEnd)
    if model.front_end.sampling.step > model.front_end.sampling.window:
        raise InputError("a core needs windows that touch: lower --step, or add --host-features")
    return FRONT_ENDS[str(model.front_end.hardware)](model, config)
