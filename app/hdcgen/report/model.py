"""What reports and scores say about a model."""

from typing import Any

from hdc_reference.model import Model


def selected_features(model: Model, inputs: tuple[str, ...]) -> list[str]:
    """The names of the features that ``--select`` kept; none without it, or after a projection."""
    if (
        model.settings.select is None
        or model.selection is None
        or model.selection.projection is not None
    ):
        return []
    numbered = [f"ch{number}" for number in range(model.front_end.shape[0])]
    signal = model.sampling is not None
    names = model.front_end.feature_names(inputs or (numbered if signal else ()))
    return [names[column] for column in model.selection.columns]


def describe(model: Model) -> dict[str, Any]:
    """The main options, with those that the data decided filled in."""
    settings = model.settings
    filters = model.sampling and model.sampling.filters
    return {
        **({"filters": str(filters)} if filters else {}),
        "features": settings.features,
        "select": settings.select,
        "encoder": settings.encoder,
        "rule": model.rule_name,
        "vectors": None if settings.prototype_bits else settings.vectors,
        "query bits": model.encoder.query_bits if settings.prototype_bits else None,
        "prototype bits": settings.prototype_bits,
        "binds": settings.binds,
        "dim": settings.dim,
        "levels": None if model.quantiser is None else settings.levels,
        "alarm": model.alarm and model.alarm.rule,
        "threshold": model.alarm and model.alarm.gap,
        "seed": settings.seed,
    }
