"""The files that go beside a core's Verilog."""

from hdc_reference.model import Model

from ..manifest import Manifest


def files(model: Model, manifest: Manifest) -> dict[str, str]:
    """Each file's name and content."""
    config, timing = manifest.config, manifest.timing
    rows = {
        "Dimensions": model.encoder.width,
        "Classes": len(model.classes),
        "Lanes x items": f"{config.lanes} x {config.items}",
        "Clocks a result": timing.cycles_per_result,
        "Clocks from the first input to the first result": timing.fill + 1 + timing.latency,
    }
    table = "".join(f"| {name} | {value} |\n" for name, value in rows.items())
    return {"datasheet.md": f"# {manifest.top}\n\n| | |\n|---|---|\n{table}"}
