"""What the benchmarks share: Markdown tables, and choosing a part to run.

A *section* is one benchmark. It prints Markdown, which `benchmarks.all` puts into the manual.
"""

import argparse
from collections.abc import Callable, Iterable, Mapping, Sequence

from hdc_reference.options.option import flag


def markdown(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [f"| {' | '.join(map(str, cells))} |" for cells in (header, *rows)]
    lines.insert(1, "|---" * len(header) + "|")
    return "\n".join(lines)


def table(header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    print(markdown(header, rows), flush=True)


def flags(options: Mapping[str, object]) -> str:
    """Python's keywords as they are typed on the command line, to name a table's row."""
    return " ".join(f"{flag(key)} {value}" for key, value in options.items())


def chosen_part(description: str, *parts: Callable[[], None]) -> Callable[[], None]:
    """The function that the command line names, with hyphens for underscores."""
    by_name = {part.__name__.replace("_", "-"): part for part in parts}
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("part", choices=by_name)
    return by_name[parser.parse_args().part]
