"""Lines of text, in any alphabet, as symbols."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..description import Kind, Symbols
from ..errors import InputError
from ..options import Settings
from ..samples import Array, Samples, batches
from ..storage.codec import stored
from .base import FrontEnd

logger = logging.getLogger(__name__)

NOTHING = -1
"""Fills a sample's symbols after the end of its line."""

LEAST_LIMIT = 2048
"""The least that ``--max-length`` is by default, so that lines may be longer than in training."""

MOST_LETTERS = 32_766


@stored("text")
@dataclass(frozen=True)
class Text(FrontEnd):
    """A letter's symbol is its place in ``letters``, and only a line's first ``limit`` count.

    One more symbol, the last, stands for any other letter. An empty line is that symbol alone.
    """

    takes = Kind.TEXT
    gives = Symbols.LETTERS
    encoders = ("ngram",)
    options = ("max_length",)

    letters: str
    limit: int

    @classmethod
    def fit(cls, settings: Settings, x: Samples) -> "Text":
        letters: set[str] = set()
        longest = 1
        for batch in batches(x):
            for line in _lines(batch):
                letters.update(line)
                longest = max(longest, len(line))
        if not 1 <= len(letters) <= MOST_LETTERS:
            raise InputError(
                f"the text has {len(letters):,} different letters; it takes 1 to {MOST_LETTERS:,}"
            )
        limit = settings.max_length or max(LEAST_LIMIT, 1 << (longest - 1).bit_length())
        return cls("".join(sorted(letters)), int(limit))

    @classmethod
    def blank(cls, settings: Settings, channels: int) -> "Text":
        raise InputError("a core for text takes its alphabet from the data; train a model first")

    @property
    def symbol_names(self) -> str:
        return self.letters

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.limit,)

    @property
    def alphabet(self) -> int:
        return len(self.letters) + 1

    def extract(self, batch: Array) -> Array:
        lines = _lines(batch)
        if any(len(line) > self.limit for line in lines):
            self._say_once(
                f"only the first {self.limit:,} letters of a line count; "
                "to use more, train with a higher --max-length"
            )
            lines = [line[: self.limit] for line in lines]
        codes = _code_points("".join(lines))
        known = _code_points(self.letters)
        places = np.searchsorted(known, codes)
        unseen = known.take(places, mode="clip") != codes
        if unseen.any():
            self._say_once(
                "letters that the training text did not have all count as one and the same",
                f", such as {chr(codes[unseen][0])!r}",
            )
        lengths = np.array([len(line) for line in lines], int)
        symbols = np.full((len(lines), self.limit), NOTHING, np.int16)
        other = len(self.letters)
        symbols[:, 0] = other
        used = symbols[:, : lengths.max(initial=0)]
        used[np.arange(used.shape[1]) < lengths[:, None]] = np.where(unseen, other, places)
        return symbols

    def feature_names(self, inputs: Sequence[str]) -> list[str]:
        return [f"letter {place}" for place in range(self.limit)]

    def _say_once(self, note: str, example: str = "") -> None:
        if note not in self._said:
            self._said.add(note)
            logger.warning("%s%s", note, example)

    @cached_property
    def _said(self) -> set[str]:
        return set()


def _lines(batch: Array) -> list[str]:
    lines = batch.tolist()
    if not all(isinstance(line, str) for line in lines):
        raise InputError(
            "a model of text takes lines of text; give numbers as a table of samples x features "
            "to a model trained on them"
        )
    return list(lines)


def _code_points(text: str) -> Array:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")
