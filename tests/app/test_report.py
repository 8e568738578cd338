import base64
import re
from dataclasses import fields
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np

import hdcgen
from hdc_fpga.build import Build
from hdc_fpga.parts.packed import CriticalPath
from hdcgen.report.model import describe
from hdcgen.report.page import Page
from tests.app.evaluation.recordings import recordings
from tests.support import blobs

ODD = ["</script>", "=1+1", "*/", '"><b>&lt;', "$x^$", "_first", "発作"]


class Read(HTMLParser):
    """A page as a browser takes it: its tags, its text, and the text in its figures."""

    def __init__(self, path):
        super().__init__()
        self.tags = set()
        self.texts = []
        self.drawn = []
        self.figures = 0
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if (source := dict(attributes).get("src")) is not None:
            kind, content = source.split(",")
            assert kind == "data:image/svg+xml;base64"
            drawing = ElementTree.fromstring(base64.b64decode(content))
            self.drawn += [each.text.strip() for each in drawing.iterfind(".//{*}text")]
            self.figures += 1

    def handle_data(self, data):
        self.texts.append(data.strip())


def test_every_string_stays_text(tmp_path):
    name = "<script>\x01"
    page = Page(name, name)
    page.section(name)
    page.text(name)
    page.tiles({name: name})
    page.table([name], [[name]])
    with page.figure(f'"{name}') as axes:
        axes.set_title(name)
    page.save(tmp_path / "page.html")
    read = Read(tmp_path / "page.html")
    assert "script" not in read.tags
    assert read.texts.count("<script>\ufffd") == 9
    assert "<script>\ufffd" in read.drawn


def test_odd_class_names_stay_text_in_tables_and_figures(rng, tmp_path):
    x, y = blobs(rng, 70, classes=len(ODD))
    page = tmp_path / "page.html"
    hdcgen.evaluate(hdcgen.Classifier(dim=128), (x, np.array(ODD)[y]), cv=2, report=page)
    read = Read(page)
    assert set(ODD) <= set(read.texts) & set(read.drawn)
    assert "</script>" not in page.read_text(encoding="utf-8")


def test_a_report_is_self_contained_and_the_same_each_time(tmp_path):
    data = recordings(200, 200, events=[(90, 20)])
    pages = [tmp_path / "a.html", tmp_path / "b.html"]
    for page in pages:
        classifier = hdcgen.Classifier(dim=128, select="fisher:2")
        hdcgen.evaluate(classifier, data, cv="seizure", baseline=True, report=page)
    read = Read(pages[0])
    assert pages[0].read_bytes() == pages[1].read_bytes()
    assert not re.search(r"href|url\(|https?:", pages[0].read_text(encoding="utf-8"))
    assert read.figures == 8
    assert {"distance to seizure", "predicted", "sensitivity", "alarms", "run-1"} <= set(read.drawn)
    assert {"2 of 2", "Selected features", "random forest"} <= set(read.texts)


def test_a_few_bit_model_is_not_described_as_binary(rng):
    x, y = blobs(rng)
    plain = describe(hdcgen.Classifier(dim=64).fit(x, y).model_)
    assert (plain["vectors"], plain["query bits"]) == ("binary", None)
    few = describe(hdcgen.Classifier(dim=64, query_bits=2, prototype_bits=3).fit(x, y).model_)
    assert (few["vectors"], few["query bits"], few["prototype bits"]) == (None, 2, 3)


def test_build_writes_its_report_beside_the_bitstream(cli, rng, tmp_path, monkeypatch):
    """The figures of placement are made up here; tests/fpga runs the tools."""
    x, y = blobs(rng, classes=3)
    classifier = hdcgen.Classifier(dim=128, select="fisher:2").fit(x, np.array(ODD)[y])
    hdcgen.generate(classifier, tmp_path, board="icebreaker")
    figures = {field.name: 1 for field in fields(Build) if field.type in (int, float)} | {
        "available": {},
        "cells_by_part": {"encoder": 900, "link": 334},
        "critical_path": CriticalPath(("encoder", "search"), "core.a", "core.b", 20.7),
        "bitstream": tmp_path / "icebreaker.bin",
        "board": "icebreaker",
        "logic_cells": 1234,
        "fmax_mhz": 48.25,
        "clock_mhz": 36.0,
        "results_per_second": 1e6,
    }
    monkeypatch.setattr("hdcgen.design.build_to_fit", lambda folder, *_: (folder, Build(**figures)))
    assert cli("build", tmp_path, "--json").json["report"] == str(tmp_path / "icebreaker.html")
    read = Read(tmp_path / "icebreaker.html")
    assert {"1,234 of 5,280", "1 of 30", "36 of 48.25 MHz"} <= set(read.drawn)
    assert "150,000" in read.texts  # 3 Mbaud, and two features of a byte each
    assert {"encoder", "900"} <= set(read.texts)
    assert "20.7 ns, through encoder > search" in cli("build", tmp_path).out
    assert any("*/, </script>, =1+1" in text for text in read.texts)
    assert str(tmp_path) not in (tmp_path / "icebreaker.html").read_text(encoding="utf-8")
