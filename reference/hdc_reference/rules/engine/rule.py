"""What happens before and after every rule."""

from collections.abc import Callable

from ...errors import InputError
from ...options import Settings
from ...samples import Array
from ...vectors.associative_memory import AssociativeMemory
from ...vectors.queries import Queries
from .. import Rule
from ..memories.compressed import CompressedMemory
from ..memories.network import NetworkMemory
from .lessons import Lessons


def rule(learn: Callable[[AssociativeMemory, Lessons], AssociativeMemory]) -> Rule:
    """Make a ``Rule`` of ``learn``, followed by compression or the network where they are set."""

    def train(
        memory: AssociativeMemory, queries: Queries, labels: Array, settings: Settings
    ) -> AssociativeMemory:
        _check(settings, queries.width)
        lessons = Lessons(queries, labels, settings)
        if not len(lessons.rows):
            raise InputError("no sample has a label; training needs some that do")
        trained = learn(memory.trainable(), lessons)
        if settings.compress:
            return CompressedMemory.of(trained, settings.compress)
        if settings.network:
            return NetworkMemory.fit(trained, queries, labels, lessons.order(), settings.seed)
        return trained

    train.__doc__ = learn.__doc__
    return train


def _check(settings: Settings, width: int) -> None:
    searches = {
        "--projection ternary": settings.projection == "ternary",
        "--compress": settings.compress,
        "--network": settings.network,
    }
    chosen = [name for name, wanted in searches.items() if wanted]
    if len(chosen) > 1:
        raise InputError(f"{' and '.join(chosen)} each replace the search; choose one")
    if settings.projection == "ternary" and settings.rule != "quant":
        raise InputError("--projection ternary is an option of --rule quant; add that")
    if settings.compress and settings.compress**2 > width:
        raise InputError(
            f"--compress {settings.compress} is too much for {width:,} dimensions; "
            f"the limit is {int(width**0.5)}"
        )
