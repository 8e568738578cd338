"""Which of a model's inputs lie behind its gaps.

An *input* is a feature that the model uses, or under LBP a channel. It is asked for its share by
occlusion: it is held at its usual value in the background, and the gap is taken again.
"""

from dataclasses import dataclass, field

import numpy as np

from ..model import Model
from ..samples import Array, Samples, gather, thinned

USUAL_ROWS = 1000
SEIZURE_ROWS = 32
"""The most background windows behind a usual value, and seizure windows behind one importance."""


def inputs_of(model: Model) -> Array | None:
    """Each input's position among the front end's features, or under LBP among the channels.

    There is none to tell apart in clips, projections, or queries that mix several windows.
    """
    selection = model.selection
    if model.encoder.looks_back or model.settings.subwindow is not None:
        return None
    if model.quantiser is None:
        return None if model.sampling is None else np.arange(model.sampling.channels)
    if selection is None:
        return np.arange(len(model.quantiser.low))
    return selection.columns if selection.projection is None else None


def usual_symbols(model: Model, symbols: Samples, background: Array) -> Array:
    """The median levels of the rows ``background``. LBP's signs have none, so one row stands in."""
    if model.quantiser is None:
        return np.asarray(symbols[background[[len(background) // 2]]][0])
    levels = symbols[thinned(background, USUAL_ROWS)]
    return np.asarray(np.quantile(levels, 0.5, 0, method="lower"))


def drops(model: Model, symbols: Array, usual: Array) -> Array:
    """Windows x inputs: how far each window's gap falls with that input at its ``usual`` value."""
    inputs = len(usual)

    def of_batch(batch: Array) -> Array:
        varied = np.repeat(batch[:, None], inputs + 1, axis=1)
        varied[:, np.arange(inputs), np.arange(inputs)] = usual
        queries = model.queries(varied.reshape(-1, *batch.shape[1:]))
        gaps = model.gaps(model.memory.distances(queries)).astype(float).reshape(-1, inputs + 1)
        lost: Array = gaps[:, -1:] - gaps[:, :-1]
        return lost

    size = (inputs + 1) * max(usual.size, model.encoder.width)
    return gather(symbols, of_batch, size) if len(symbols) else np.empty((0, inputs))


@dataclass
class Importance:
    """How far the gaps of held-out seizures fall without each input, by its position.

    The models that are added may each have chosen other inputs.
    """

    lost: dict[int, float] = field(default_factory=dict)

    def add(self, model: Model, symbols: Samples, labels: Array) -> None:
        """Count in some windows that ``model`` was not trained on. The label -1 is none."""
        inputs = inputs_of(model)
        ictal = thinned(np.flatnonzero(labels == model.positive), SEIZURE_ROWS)
        background = np.flatnonzero((labels >= 0) & (labels != model.positive))
        if inputs is None or not len(ictal) or not len(background):
            return
        fallen = drops(model, symbols[ictal], usual_symbols(model, symbols, background))
        self.merge(Importance(dict(zip(inputs.tolist(), fallen.mean(axis=0), strict=True))))

    def merge(self, other: "Importance") -> None:
        for position, drop in other.lost.items():
            self.lost[position] = self.lost.get(position, 0) + float(drop)

    def shares(self, inputs: Array | None) -> tuple[float, ...]:
        """The falls of ``inputs``, scaled so that the positive ones add up to 1, if any is."""
        falls = [] if inputs is None else [self.lost.get(at, 0) for at in inputs.tolist()]
        total = sum(fall for fall in falls if fall > 0)
        return tuple(round(fall / total, 4) for fall in falls) if total else ()
