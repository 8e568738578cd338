"""The files that go beside a core's Verilog, for those who put it into a design of their own."""

from dataclasses import dataclass
from functools import cache, cached_property

import jinja2
from amaranth.lib.wiring import In

from hdc_hdl import signatures
from hdc_hdl.block import declared_ports
from hdc_hdl.bus.adapters import ADAPTERS
from hdc_hdl.core import CorePorts
from hdc_reference.front_ends.table import Table
from hdc_reference.model import Model

from .. import names
from ..bus.driver import Driver
from ..manifest import Manifest
from . import bus
from .vectors import Vectors, bench_vectors

TEMPLATES = {
    "datasheet.md": "datasheet.md",
    "bench.v": "{top}_tb.v",
    "header.h": "{top}.h",
    "fusesoc.core": "{top}.core",
}


@dataclass(frozen=True)
class Facts:
    """What the templates draw on."""

    model: Model
    manifest: Manifest
    vectors: Vectors
    driver: Driver

    @property
    def free_length(self) -> bool:
        return self.manifest.timing.lines is not None

    @property
    def sparse(self) -> bool:
        """Whether level 0 means that an edge of a graph is absent."""
        return self.model.encoder.sparse

    @property
    def letters(self) -> str:
        return self.model.front_end.symbol_names

    @property
    def feature_columns(self) -> list[int]:
        """Which feature each input value is, where the host has to choose or reorder them."""
        return [] if self.manifest.takes_samples else self.driver.columns

    @property
    def feature_ranges(self) -> list[tuple[float, float]]:
        """What the host needs in order to make levels, where that is the host's work."""
        quantiser = self.model.quantiser
        if quantiser is None or self.manifest.takes_samples or self.feature_steps:
            return []
        return list(zip(quantiser.low.tolist(), quantiser.high.tolist(), strict=True))

    @cached_property
    def feature_steps(self) -> list[list[float]]:
        """Under ``--scale`` levels are uneven: for each feature, where each but level 0 begins."""
        table = self.model.front_end
        if not isinstance(table, Table) or table.scale is None:
            return []
        if self.model.quantiser is None or self.driver.projects:
            return []
        return self.driver.bounds["double"].starts


def files(model: Model, manifest: Manifest) -> dict[str, str]:
    """Each file's name and content."""
    vectors = bench_vectors(model, manifest)
    driver = Driver(model, manifest)
    context: dict[str, object] = {
        "facts": Facts(model, manifest, vectors, driver),
        "model": model,
        "design": manifest,
    }
    context["PREFIX"] = names.macro_prefix(manifest.top)
    sources = {name: source for source, name in TEMPLATES.items()}
    data = vectors.files()
    if manifest.has_bus:
        extra = bus.BusFiles(driver, vectors)
        sources = sources | extra.templates
        data = extra.data
        context = context | extra.context
    if manifest.config.asic:
        sources["{top}.sdc"] = "constraints.sdc"
        context["inputs"] = _inputs(manifest)
    context["data_files"] = list(data)
    rendered = {
        name.format(top=manifest.top): render(source, context) for name, source in sources.items()
    }
    return {**rendered, **data}


def _inputs(manifest: Manifest) -> list[str]:
    """The top module's inputs but its clock."""
    top: type = ADAPTERS[manifest.bus] if manifest.has_bus else CorePorts
    ports = declared_ports(top)
    return ["rst", *(name for name, port in ports.items() if port.is_port and port.flow == In)]


def bus_harness(manifest: Manifest) -> str:
    """The bench of a design with a bus, as a module to which cocotb gives a clock."""
    return render("bus/bench.v", bus.bench_context(manifest))


def render(template: str, context: dict[str, object]) -> str:
    """The text of one template."""
    return _environment().get_template(f"{template}.j2").render(context)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hdc_gen.export"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals["bits"] = signatures
    environment.filters |= {
        "c_string": c_string,
        "cell": markdown_cell,
        "code_point": ord,
        "n": "{:,}".format,
    }
    return environment


def c_string(value: object) -> str:
    """Any name as a C literal that can end neither the string nor a comment."""
    plain = (
        byte < 128 and (chr(byte).isalnum() or chr(byte) in " -_.") for byte in str(value).encode()
    )
    pairs = zip(str(value).encode(), plain, strict=True)
    return '"' + "".join(chr(byte) if safe else f"\\{byte:03o}" for byte, safe in pairs) + '"'


def markdown_cell(value: object) -> str:
    """Any name as plain text in a table."""
    return "".join(c if c.isalnum() or c in " -." else f"&#{ord(c)};" for c in str(value))
