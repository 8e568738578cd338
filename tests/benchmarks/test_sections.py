"""How `make bench` writes its figures into the manual."""

import re
from dataclasses import replace

import pytest

from benchmarks import all as bench
from benchmarks import kept
from benchmarks.entry import Entry
from benchmarks.race import table


def test_the_sections_and_the_manuals_markers_are_the_same():
    text = "".join(page.read_text() for page in bench.pages())
    markers = re.findall(r"<!-- bench: (\S+) -->", text)
    assert set(markers) == set(bench.SECTIONS | bench.DRAWN)
    assert len(markers) == text.count("<!-- /bench -->")


def test_a_section_rewrites_its_own_figures_alone(tmp_path):
    page = tmp_path / "README.md"
    form = "<!-- bench: {} -->\n\n{}\n\n<!-- /bench -->\ntext\n"
    page.write_text(form.format("a", "old") + form.format("a-b", "old"))
    bench.rewrite("a", "| new \\1 |\n", tmp_path)
    assert page.read_text() == form.format("a", "| new \\1 |") + form.format("a-b", "old")
    with pytest.raises(LookupError, match="bench: c"):
        bench.rewrite("c", "new", tmp_path)


def test_a_kept_result_is_made_again_when_its_source_or_key_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(kept, "KEPT", tmp_path / "kept")
    source = tmp_path / "source.py"
    counter = iter(range(9))

    def result(text, key):
        source.write_text(text)
        return kept.kept("name", [str(source)], lambda _: next(counter), key)

    assert [result("a", 1), result("a", 1), result("b", 1), result("b", 2)] == [0, 0, 1, 2]


def test_the_table_marks_only_designs_that_nothing_beats():
    ours = Entry("ours", "MNIST", "icebreaker", 0.95, 1000, 2000, 0, 1, 0, 50, 100)
    better = replace(ours, name="better", cycles=1000)
    cheap = replace(ours, name="cheap", cycles=100, accuracy=0.9)
    rows = table.table([ours], [better, cheap], brief=False).splitlines()[2:]
    assert [row.split(" | ")[-1] for row in rows] == ["**0.10** |", "**1.00** |", "2.00 |"]


def test_the_headline_has_our_cheapest_core_between_its_neighbours():
    core = Entry("core", "MNIST", "icebreaker", 0.95, 1000, 250, 0, 1, 0, 50, 100)
    ours = [replace(core, cycles=900), core, replace(core, board="ulx3s-25f", cycles=1)]
    theirs = [replace(core, name="rival", cycles=cycles) for cycles in (400, 100, 300, 200)]
    assert [each.cycles for each in table.headline(ours, theirs)] == [200, 250, 300]
