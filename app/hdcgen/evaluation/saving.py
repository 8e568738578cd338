"""``evaluate --save``: the tables and figures of an evaluation, and what made them."""

import hashlib
import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.options import Settings
from hdc_reference.options.option import options_of
from hdc_reference.storage.files import write_files

from ..protection import glancing
from ..report import check_writable, name_of
from ..report.csv_tables import csv_text, places_of
from ..report.page import Page
from .reason_report import importances
from .scoring import occurrences
from .scoring.scores import held_alarms
from .study import Study
from .trial import Runs, Trial

RECORD = "run.json"
OURS = ("windows.csv", "seizures.csv", "false_alarms.csv", "importance.csv", "scores.json")
PAGE = "report.html"
FIGURES = "figures/[0-9][0-9][0-9]-*.svg"

LIBRARIES = ("numpy", "scipy", "scikit-learn", "timescoring")

Rows = Iterator[Sequence[Any]]


@dataclass(frozen=True)
class Destination:
    """The ``folder`` to save in, and the ``command`` to record, if one was typed."""

    folder: Path
    command: str | None = None

    @classmethod
    def of(cls, save: "str | os.PathLike[str] | Destination") -> "Destination":
        """Refuses, before the long work, a folder where saving would fail or lose a file."""
        found = save if isinstance(save, Destination) else cls(Path(save).expanduser())
        check_writable(found.folder / RECORD)
        found.earlier_files()
        return found

    def earlier_files(self) -> list[Path]:
        """What an earlier evaluation saved here. It can be made again, unless it was edited."""
        record = self.folder / RECORD
        named = [self.folder / name for name in (*OURS, PAGE)]
        present = [path for path in (*named, *self.folder.glob(FIGURES)) if path.exists()]
        digests = None
        with glancing():
            with suppress(OSError, ValueError, LookupError, TypeError):
                digests = dict(json.loads(record.read_bytes())["files"])
            foreign = [record] if digests is None and record.exists() else []
            for path in present:
                name = path.relative_to(self.folder).as_posix()
                if not path.is_file() or _digest(path.read_bytes()) != (digests or {}).get(name):
                    foreign.append(path)
        if foreign:
            raise InputError(
                f"--save would replace {foreign[0]}, which is yours or was edited; move it, or "
                "name another folder"
            )
        return present

    def write(
        self, study: Study, settings: Settings, runs: Runs, scores: dict[str, Any], page: Page
    ) -> None:
        seeds = study.seeds(settings.seed)
        tables = {"windows.csv": _windows(study, seeds, runs)}
        if study.detects_events:
            tables["seizures.csv"] = _seizures(study, seeds, runs)
            tables["false_alarms.csv"] = _false_alarms(study, seeds, runs)
            tables["importance.csv"] = _importance(runs[0])
        texts = {name: csv_text(rows) for name, rows in tables.items()}
        texts |= {"scores.json": _json(scores), PAGE: page.html()}
        for number, (caption, drawing) in enumerate(page.figures, 1):
            words = "-".join(re.findall("[a-z0-9]+", caption.lower().replace("'", ""))[:5])
            texts[f"figures/{number:03}-{words}.svg"] = drawing
        options = {name: getattr(settings, name) for name in options_of(Settings)}
        texts[RECORD] = _json(
            {
                "command": self.command or _call(study, settings, scores),
                "version": version("hdcgen"),
                "libraries": {name: version(name) for name in LIBRARIES},
                "seeds": seeds,
                "data": name_of(study.data.source),
                "data_options": dict(study.data.origin.options),
                "model_options": {name: v for name, v in options.items() if v is not None},
                "protocol": asdict(study.protocol),
                "files": {name: _digest(text.encode()) for name, text in texts.items()},
            }
        )
        files = {self.folder / name: text for name, text in texts.items()}
        stale = [path for path in self.earlier_files() if path not in files]
        write_files(files)
        for path in stale:
            path.unlink()


def _windows(study: Study, seeds: Sequence[int], runs: Runs) -> Rows:
    """A row for each held-out sample under each seed, in the order of the data."""
    held = study.held
    about = places_of(held)
    if held.timeline is not None:
        about["end_s"] = np.round(np.add(about["start_s"], held.timeline.window_s), 6).tolist()
    if held.subjects is not None:
        about["subject"] = held.subjects.tolist()
    about["truth"] = [study.classes[number] for number in study.truth]
    alarm = ["alarm", "threshold"] if study.detects_events else []
    yield ["seed", "fold", *about, "predicted", "gap", *alarm]
    for seed, run in zip(seeds, runs, strict=True):
        lines = {}
        for number, fold in enumerate((trial.decisions for trial in run), 1):
            columns = [[study.classes[each] for each in fold.predicted], fold.gaps.tolist()]
            if fold.raised is not None and fold.alarm is not None:
                columns += [fold.raised.astype(int).tolist(), [fold.alarm.gap] * len(fold.rows)]
            for row, *cells in zip(fold.rows.tolist(), *columns, strict=True):
                lines[row] = [seed, number, *(column[row] for column in about.values()), *cells]
        yield from (lines[row] for row in sorted(lines))


def _seizures(study: Study, seeds: Sequence[int], runs: Runs) -> Rows:
    yield ["seed", "subject", "file", "onset_s", "duration_s", "found", "latency_s"]
    for seed, run in zip(seeds, runs, strict=True):
        alarms = held_alarms(study, [trial.decisions for trial in run])
        for each in occurrences.seizures(*alarms):
            yield [seed, *_where(each), int(each.row is not None), each.latency_s]


def _false_alarms(study: Study, seeds: Sequence[int], runs: Runs) -> Rows:
    yield ["seed", "subject", "file", "onset_s", "duration_s"]
    for seed, run in zip(seeds, runs, strict=True):
        alarms = held_alarms(study, [trial.decisions for trial in run])
        yield from ([seed, *_where(each)] for each in occurrences.false_alarms(*alarms))


def _importance(trials: Sequence[Trial]) -> Rows:
    yield ["kind", "name", "importance"]
    for group, rows in importances(trials).items():
        yield from ([group, *row.values()] for row in rows)


def _where(each: occurrences.Occurrence) -> list[Any]:
    times = (round(float(time), 6) for time in (each.event.onset_s, each.event.duration_s))
    return [each.file.subject, each.file.name, *times]


def _call(study: Study, settings: Settings, scores: dict[str, Any]) -> str:
    """The evaluation as a line of Python, with the options that are not at their defaults."""

    def keywords(given: Any, plain: Any) -> list[str]:
        names = options_of(type(plain))
        changed = (name for name in names if getattr(given, name) != getattr(plain, name))
        return [f"{name}={getattr(given, name)!r}" for name in changed]

    words = [f"hdcgen.Classifier({', '.join(keywords(settings, Settings()))})"]
    words.append(repr(name_of(study.data.source)))
    if (test := study.parts.get("test", study).held) is not study.data:
        words.append(f"test={name_of(test.source)!r}")
    words += ["baseline=True"] if "baselines" in scores else []
    words += ["stress=True"] if "stress" in scores else []
    words += keywords(study.protocol, type(study.protocol)())
    return f"hdcgen.evaluate({', '.join(words)})"


def _json(values: dict[str, Any]) -> str:
    def plain(value: Any) -> Any:
        return value.tolist() if hasattr(value, "tolist") else str(value)

    return json.dumps(values, indent=2, default=plain) + "\n"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
