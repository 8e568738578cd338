"""Tables from a name to the code that implements it."""

from collections.abc import Iterator, Mapping
from pkgutil import resolve_name
from typing import TypeVar, cast

from .errors import InputError

T = TypeVar("T")


class Registry(Mapping[str, T]):
    """Maps names to ``"module:attribute"`` within ``package``, imported on first use.

    Listing the names imports nothing, which keeps ``--help`` quick.
    """

    def __init__(self, what: str, package: str, entries: Mapping[str, str]) -> None:
        self._what, self._package, self._entries = what, package, entries

    def __getitem__(self, name: str) -> T:
        if name not in self:
            raise InputError(f"unknown {self._what} {name!r}; choose from {', '.join(self)}")
        return cast(T, resolve_name(f"{self._package}.{self._entries[name]}"))

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)
