"""Two classifiers of handwritten digits, as peripherals of a RISC-V processor in a LiteX system.

    pip install '.[litex]'
    sudo apt-get install gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf
    python examples/litex_system.py

`reader` is trained beforehand, and has a Wishbone port. `pupil` has an AXI4-Lite port and has seen
20 digits; the firmware, firmware/digits.c, teaches it 200 more. The system runs in Verilator.
For a system of your own, `add_classifier` is all that you need from here.
"""

import argparse
import logging
import subprocess
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from litex.build.generic_platform import Pins, Subsignal
from litex.build.io import CRG
from litex.build.sim import SimPlatform
from litex.gen import LiteXModule
from litex.soc.integration import export
from litex.soc.integration.common import get_mem_data
from litex.soc.integration.soc import SoCRegion
from litex.soc.integration.soc_core import SoCCore
from litex.soc.interconnect import axi, wishbone
from migen import ClockSignal, Instance, ResetSignal, Signal
from sklearn.datasets import load_digits

import hdcgen
from hdc_sim.simulators import verilator
from hdc_sim.simulators.programs import compile_with, require

FIRMWARE = Path(__file__).with_name("firmware")
COMPILER = "riscv64-unknown-elf-gcc"
WINDOW = 0x1000
"""The bytes of address space that a core's registers take."""


def wishbone_pins():
    """A LiteX bus, and its signals by the core's port names, as `Instance` wants them."""
    bus = wishbone.Interface(data_width=32, address_width=32, addressing="word")
    pins = {f"i_wb_{name}": getattr(bus, name) for name in ("cyc", "stb", "we", "sel", "dat_w")}
    return bus, pins | {"i_wb_adr": bus.adr[:10], "o_wb_dat_r": bus.dat_r, "o_wb_ack": bus.ack}


def axi_lite_pins():
    bus = axi.AXILiteInterface(data_width=32, address_width=32)
    pins = {"i_s_axil_wdata": bus.w.data, "i_s_axil_wstrb": bus.w.strb}
    pins |= {"o_s_axil_rdata": bus.r.data}
    for name in ("aw", "w", "ar", "b", "r"):
        channel = getattr(bus, name)
        is_reply = name in ("b", "r")
        pins[f"{'o' if is_reply else 'i'}_s_axil_{name}valid"] = channel.valid
        pins[f"{'i' if is_reply else 'o'}_s_axil_{name}ready"] = channel.ready
        if is_reply:
            pins[f"o_s_axil_{name}resp"] = channel.resp
        elif name != "w":
            pins |= {f"i_s_axil_{name}addr": channel.addr[:12], f"i_s_axil_{name}prot": 0}
    return bus, pins


def add_classifier(soc, design, ports):
    """Give a design an address and an interrupt: NAME_BASE and NAME_INTERRUPT in LiteX's headers.

    `ports` is `wishbone_pins` or `axi_lite_pins`, as the design was generated.
    """
    name = design.summary()["top"]
    module = LiteXModule()
    (bus, pins) = ports()
    module.alarm = Signal(name=f"{name}_alarm")
    module.ev = SimpleNamespace(irq=Signal(name=f"{name}_irq"))  # where LiteX looks for it
    clock = {"i_clk": ClockSignal(), "i_rst": ResetSignal()}
    module.specials += Instance(name, o_irq=module.ev.irq, o_alarm=module.alarm, **clock, **pins)
    soc.add_module(name, module)
    soc.bus.add_slave(name, bus, SoCRegion(size=WINDOW, cached=False))
    soc.irq.add(name)
    soc.platform.add_source(str(design.verilog))


def system():
    """A VexRiscv with caches, its memories, a timer, and a UART that a bench can read."""
    widths = {"valid": 1, "ready": 1, "data": 8}
    serial = [
        Subsignal(f"{end}_{name}", Pins(width))
        for end in ("source", "sink")
        for name, width in widths.items()
    ]
    platform = SimPlatform("SIM", [("sys_clk", 0, Pins(1)), ("serial", 0, *serial)])
    memories = {"integrated_rom_size": 0x40000, "integrated_sram_size": 0x4000}
    soc = SoCCore(
        platform, 50e6, cpu_type="vexriscv", uart_name="sim", timer_uptime=True, **memories
    )
    soc.crg = CRG(platform.request("sys_clk"))
    return soc


def compile_firmware(soc, designs, sources, work):
    """Put a program into the ROM. It is linked with each design's driver, and with picolibc."""
    require(COMPILER, "gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf")
    headers = [
        export.get_mem_header(soc.mem_regions),
        export.get_soc_header(soc.constants, with_access_functions=False),
        export.get_csr_header(soc.csr_regions, soc.constants, with_access_functions=False),
    ]
    (work / "soc.h").write_text("\n".join(headers))
    command = [COMPILER, "--specs=picolibc.specs", "--crt0=hosted", "-o", "firmware.elf"]
    command += ["-march=rv32im", "-misa-spec=2.2", "-mabi=ilp32", "-O2", "-Wall", "-Werror"]
    command += ["-DPICOLIBC_INTEGER_PRINTF_SCANF", "-ffunction-sections", "-fdata-sections"]
    for name, region in (("flash", soc.mem_regions["rom"]), ("ram", soc.mem_regions["sram"])):
        command += [f"-Wl,--defsym=__{name}={region.origin},--defsym=__{name}_size={region.size}"]
    for folder in (design.path.absolute() for design in designs):
        command += [f"-I{folder}", *sorted(folder.glob("*.c"))]
    compile_with([*command, "-I.", f"-I{FIRMWARE}", FIRMWARE / "board.c", *sources], work)
    compile_with([COMPILER.replace("gcc", "objcopy"), "-Obinary", "firmware.elf", "rom.bin"], work)
    words = get_mem_data(str(work / "rom.bin"), endianness="little")
    soc.init_rom("rom", words, auto_size=False)


def run(soc, designs, sources, work):
    """Simulate the system until its firmware ends, and give the lines that it printed."""
    soc.finalize()
    compile_firmware(soc, designs, sources, work)
    netlist = soc.platform.get_verilog(soc, name="system", regular_comb=False)  # for simulators
    for name, text in {"system.v": netlist.main_source, **netlist.data_files}.items():
        (work / name).write_text(text)
    files = [FIRMWARE / "bench.v", "system.v", *(source[0] for source in soc.platform.sources)]
    arguments = ["--top-module", "bench", "--timescale", "1ns/1ps", *map(str, files)]
    verilator.build("bench", verilator.STAND_ALONE, arguments, np.inf, work)
    done = subprocess.run([work / "bench"], cwd=work, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        raise SystemExit(f"the firmware failed:\n{done.stdout[-1000:]}")
    return done.stdout.splitlines()


def c_array(kind, name, values):
    """The definition of a constant array."""
    sizes = "".join(f"[{size}]" for size in np.shape(values))
    body = str(np.asarray(values, np.int64).tolist()).translate(str.maketrans("[]", "{}"))
    return f"static const {kind} {name}{sizes} = {body};\n"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("-o", "--output", type=Path, default="build/litex", help="a work folder")
    work = parser.parse_args().output.absolute()
    x, y = load_digits(return_X_y=True)
    tests = slice(-100, None)
    training = slice(20, 220)
    reader = hdcgen.Classifier(encoder="trained", dim=128).fit(x[:-100], y[:-100])
    pupil = hdcgen.Classifier(dim=512, levels=4, rule="single").fit(x[:20], y[:20])
    designs = [
        hdcgen.generate(reader, work / "reader", name="reader", bus="wishbone"),
        hdcgen.generate(pupil, work / "pupil", name="pupil", bus="axi-lite", learn=True),
    ]
    arrays = {"tests": x[tests], "training": x[training], "training_labels": y[training]}
    (work / "digits.h").write_text("".join(c_array("int32_t", *each) for each in arrays.items()))

    logging.disable(logging.INFO)  # LiteX reports every step
    soc = system()
    add_classifier(soc, designs[0], wishbone_pins)
    add_classifier(soc, designs[1], axi_lite_pins)
    lines = run(soc, designs, [FIRMWARE / "digits.c"], work)

    said = dict(line.split(": ") for line in lines if ": " in line)
    expected = {"reader": reader.predict(x[tests]), "pupil before": pupil.predict(x[tests])}
    expected["pupil after"] = pupil.partial_fit(x[training], y[training]).predict(x[tests])
    differing = 0
    for name, reference in expected.items():
        labels = np.array(list(said[name]), int)
        equal = np.sum(labels == reference)
        accuracy = np.mean(labels == y[tests])
        print(f"{name}: {equal} of 100 labels equal the reference's; accuracy {accuracy:.2f}")
        differing += len(reference) - equal
    if differing:
        raise SystemExit("the firmware differs from the reference")


if __name__ == "__main__":
    main()
