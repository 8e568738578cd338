"""The manual's links and code."""

import re
import sys
import types
from pathlib import Path

import pytest

import hdcgen
from hdc_reference.encoders import ENCODERS
from hdc_reference.front_ends.base import FrontEnd
from hdc_reference.rules import RULES
from tests.support import blobs, check_core

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https:)([^)\s]+)\)", page.read_text()):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    assert [p.name for p in PAGES[1:] if f"docs/{p.name}" not in PAGES[0].read_text()] == []


def test_the_new_encoder_and_rule_of_the_manual_work(monkeypatch, rng, tmp_path):
    text = (ROOT / "docs/extending.md").read_text()
    names = ("hdc_reference.encoders.category", "hdc_reference.rules.eager")
    for name, code in zip(names, re.findall(r"```python\n(.*?)```", text, re.DOTALL), strict=True):
        monkeypatch.setitem(sys.modules, name, types.ModuleType(name))
        exec(code, vars(sys.modules[name]))
    monkeypatch.setitem(ENCODERS._entries, "category", "category:Category")
    monkeypatch.setitem(RULES._entries, "eager", "eager:train")
    monkeypatch.setattr(FrontEnd, "encoders", (*FrontEnd.encoders, "category"))
    x, y = blobs(rng)
    model = hdcgen.Classifier(dim=128, levels=4, encoder="category", rule="eager").fit(x, y)
    assert model.score(x, y) > 0.8
    check_core(model, tmp_path, x[:4], lanes=24, items=2)
