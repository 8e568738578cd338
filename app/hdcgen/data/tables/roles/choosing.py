"""Which of a table's columns are the features, the label and the group."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from hdc_reference.errors import InputError

from ...files import some
from ...options import NO_LABEL, DataOptions, means_no_label
from ...origin import Like
from ..clocks import note_clocks, tells_place
from ..table import Table
from .categories import categories_in
from .label import label_among

log = logging.getLogger(__name__)

T = TypeVar("T", bound=Table)
Categories = dict[int, tuple[str, ...]]


@dataclass(frozen=True)
class Roles:
    """Columns by their index. ``categories`` has the words of each feature that is text."""

    features: list[int]
    label: int | None
    group: int | None
    categories: Categories = field(default_factory=dict)


def roles_in_training(
    table: T,
    options: DataOptions,
    is_signal: bool = False,
    find_label: Callable[[T, list[int]], int | None] = label_among,
) -> Roles:
    """What the options say. Of the other columns, all that hold numbers are features."""
    names = table.names
    group = names.find("--group", options.group) if options.group else None
    label = None
    if options.label and not options.labels:
        label = _named_label(table, options)
    elif not options.labels:
        taken = {group, *names.find_all("--drop", options.drop)}
        label = find_label(table, [at for at in range(table.width) if at not in taken])
    chosen = [at for at in names.chosen(options, range(table.width)) if at not in (label, group)]
    wordy = {} if is_signal else {at: w for at in chosen if (w := categories_in(table, at))}
    categories = _used(table, chosen, wordy, bool(options.pick))
    features = [at for at in chosen if at in categories or not _is_idle(table, at)]
    if idle := sorted(set(chosen) - set(features)):
        way = "; --pick can name columns of a few words, as categories" * bool(wordy.keys() & idle)
        left_out = some(names.names[at] for at in idle)
        log.warning(f"{table.path}: left out as text, as empty or as an index: {left_out}{way}")
    if categories:
        used = some(names.names[at] for at in categories)
        log.warning(f"{table.path}: read as categories, with a feature for each word: {used}")
    if not features:
        raise InputError(
            f"{table.path} has no column of numbers beside the label; check the file, --label and "
            "--drop (for text, give a folder with a .txt file for each class)"
        )
    if not options.pick:
        numeric = (at for at in features if at not in categories)
        note_clocks(names, ((names.names[at], table.numbers(at)) for at in numeric))
    return Roles(features, label, group, categories)


def _used(table: Table, chosen: list[int], wordy: Categories, picked: bool) -> Categories:
    """A word or two beside numbers is mostly a name or a site, which would give the class away.

    So columns of words are features only if they are picked, declared so, or the majority.
    """
    if not wordy:
        return {}
    numeric = [
        at
        for at in chosen
        if at not in wordy
        and not _is_idle(table, at)
        and not tells_place(table.names.names[at], table.numbers(at), first=at == 0)
    ]
    text = [at for at in wordy if table.is_text(at)]
    if len(text) > len(numeric):
        return wordy
    return {at: wordy[at] for at in wordy if table.is_categorical(at) or (picked and at in text)}


def roles_as_trained(table: Table, options: DataOptions, like: Like) -> Roles:
    """The training data's columns: by name if both tables have names, and else by position."""
    origin = like.origin
    names = table.names
    # A short header may have been set over other columns in training, and then names mislead.
    shifted = origin.table is not None and origin.table.columns[1:] == tuple(names.names[:-1])
    named = table.header is not None and not (shifted and table.header[-1] == "")
    if named and feature_columns(like) and origin.has_real_names:
        columns = replace(origin, names=feature_columns(like))
        features = names.as_trained(options, replace(like, origin=columns))
        label = None
        group = None
        if (layout := origin.table) is not None:
            label, group = names.places([layout.label or "", layout.group or ""])
        elif table.width - 1 not in features:
            label = table.width - 1
    elif (roles := _by_position(table, options, like)) is not None:
        features = roles.features
        label = roles.label
        group = roles.group
    else:
        return _by_count(table, options, like)
    if options.labels:
        label = None
    elif like.overrides(options, "label"):
        label = _named_label(table, options)
    if like.overrides(options, "group"):
        group = names.find("--group", str(options.group))
    pairs = zip(features, feature_columns(like), strict=True)
    categories = {at: tuple(origin.categories[n]) for at, n in pairs if n in origin.categories}
    return Roles(features, label, group, categories)


def feature_columns(like: Like) -> tuple[str, ...]:
    """The columns that the training data's features were made of."""
    return like.origin.table.features if like.origin.table else like.names


def _by_position(table: Table, options: DataOptions, like: Like) -> Roles | None:
    """A table laid out as in training, with or without its label and its unused columns."""
    trained = like.origin.table
    if trained is None or any(like.overrides(options, o) for o in ("drop", "pick")):
        return None
    every = trained.columns
    features = trained.features
    label = trained.label
    numeric = [name for name in features if name not in like.origin.categories]
    layouts: list[dict[str, int]] = []
    for present in (set(every), {*every} - {label}, {*features}, {*features, label}):
        layout = {name: at for at, name in enumerate(n for n in every if n in present)}
        if len(layout) == table.width and layout not in layouts:
            layouts += [] if any(table.is_text(layout[name]) for name in numeric) else [layout]
    if not layouts:
        return None
    layout = layouts[0]
    if len(layouts) > 1 or trained.header or table.header is not None:
        log.warning(f"{table.path}: columns are matched by position, as {some(layout)}")
    group = layout.get(trained.group or "")
    return Roles([layout[name] for name in features], layout.get(label or ""), group)


def _by_count(table: Table, options: DataOptions, like: Like) -> Roles:
    """Tell features from label where only the number of features is known: one column more than
    that is the label.
    """
    options = like.forgetting(options, "label", "group", "drop", "pick")
    wanted = len(like.origin.table.features) if like.origin.table else (like.shape or (0,))[0]
    if not options.label:
        kept = table.names.chosen(options, range(table.width))
        count = sum(not table.is_text(at) for at in kept) - bool(options.group)
        if count == wanted and not table.is_text(table.width - 1):
            options = replace(options, label=NO_LABEL)
    roles = roles_in_training(table, options, is_signal=True)  # so that no text is a feature
    if like.origin.categories:
        raise InputError(
            f"{table.path} has no header, or other columns than the training data; give "
            "it the same ones"
        )
    if wanted and len(roles.features) != wanted:
        raise InputError(
            f"{table.path} has {table.width} columns, {len(roles.features)} of them features, but "
            f"the model takes {wanted}; check the file, --label and --drop"
        )
    return roles


def _named_label(table: Table, options: DataOptions) -> int | None:
    word = str(options.label)
    return None if means_no_label(word) else table.names.find("--label", word)


def _is_idle(table: Table, at: int) -> bool:
    """Text, nothing at all, or the nameless index that pandas and R write."""
    if table.is_text(at) or np.isnan(table.numbers(at)).all():
        return True
    nameless = at == 0 and table.header is not None and table.header[0] in ("", "Unnamed: 0")
    return nameless and bool((table.numbers(0) % 1 == 0).all())
