"""One point of a sweep: its scores, its robustness, and what its core would cost."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hdc_fpga.boards import DEFAULT_BOARD, board_named
from hdc_gen.request import Request
from hdc_reference.chip import lowered
from hdc_reference.errors import CheckError, InputError
from hdc_reference.model import Answers, Model
from hdc_reference.vectors.associative_memory import AssociativeMemory

from ..design import plan_for
from ..evaluation.decisions import Decisions
from ..evaluation.scoring.summary import by_part, by_subject, overall
from ..evaluation.study import Study
from ..report.model import describe
from .front import Point
from .sweep import MAIN

FLIPPED = (0.01, 0.05, 0.1, 0.2, 0.3, 0.4)
"""The shares of each prototype's bits that are flipped."""

HARDWARE = (
    "lanes", "items", "estimated_logic_cells", "estimated_block_rams", "memory_bits",
    "cycles_per_result", "results_per_second",
)  # fmt: skip
"""A point without a core has ``None`` for each of these, and a ``problem``."""


@dataclass(frozen=True)
class Setup:
    """What all points have in common."""

    classifier: Any
    study: Study
    request: Request
    board: str | None


def measure(setup: Setup, changes: dict[str, Any]) -> Point:
    """Options that do not go with the data give a point with a ``problem`` and no scores."""
    try:
        model, scores = _scores(setup, changes)
    except InputError as error:
        return {**changes, "options": changes, "problem": str(error)}
    main = {name: value for name, value in describe(model).items() if name in MAIN}
    options = {**changes, **main, "options": changes}
    try:
        return {**options, **scores, **_hardware(model, setup), "problem": None}
    except (InputError, CheckError) as error:
        return {**options, **scores, **dict.fromkeys(HARDWARE), "problem": str(error)}


def flip(memory: AssociativeMemory, share: float, seed: int) -> AssociativeMemory:
    """A copy of ``memory`` with ``share`` of each prototype's bits inverted, to test robustness.

    Under one seed, a larger share includes the bits of a smaller one.
    """
    random = np.random.RandomState(seed)
    ranks = np.stack([random.permutation(memory.width) for _ in range(memory.slots)])
    wrong = ranks < round(share * memory.width)
    wrong[memory.empty & memory.skips_empty] = False
    return replace(memory, counters=np.where(wrong, -1 - memory.counters, memory.counters))


def _scores(setup: Setup, changes: dict[str, Any]) -> tuple[Model, Point]:
    """A point's scores over all folds and seeds, and of their models the one with the most
    prototypes, which is the one that a core must have room for.
    """
    study = setup.study
    largest = None
    runs: dict[float, list[list[Decisions]]] = {}
    for run, seed in enumerate(study.seeds(changes.get("seed", setup.classifier.seed))):
        for number, fold in enumerate(study.folds):
            model = lowered(study.fit(setup.classifier, fold, **changes | {"seed": seed}))
            if largest is None or model.memory.slots > largest.memory.slots:
                largest = model
            queries = model.queries(model.symbols(study.held_out(fold)))
            for share in (0, *FLIPPED) if model.memory.software_only is None else (0,):
                memory = flip(model.memory, share, seed ^ number) if share else model.memory
                distances = memory.distances(queries)
                answers = Answers(memory.decide(distances), distances)
                by_seed = runs.setdefault(share, [[] for _ in range(study.protocol.seeds)])
                by_seed[run].append(study.decisions(fold, model, answers))
            runs[0][run][-1] = study.with_parts(number, model, runs[0][run][-1])
    assert largest is not None
    whole = runs.pop(0)
    flipped = []
    scores = overall(study, whole) | by_part(study, whole) | by_subject(study, whole)
    for share, each in runs.items():
        damaged = overall(study, each)
        flipped.append(
            {"share": share, **{k: damaged[k] for k in ("accuracy", "balanced_accuracy")}}
        )
    return largest, {**scores, "prototypes": largest.memory.slots, "flipped": flipped}


def _hardware(model: Model, setup: Setup) -> Point:
    plan = plan_for(model, setup.request, setup.board)
    cycles = plan.core.timing.cycles_per_result
    figures = (
        plan.config.lanes,
        plan.config.items,
        plan.usage.logic_cells,
        plan.usage.block_rams,
        sum(ram.depth * ram.width for ram in plan.core.cost.rams),
        cycles,
    )
    rate = board_named(setup.board or DEFAULT_BOARD).device.mhz * 1e6 / cycles
    return dict(zip(HARDWARE, (*map(int, figures), rate), strict=True))
