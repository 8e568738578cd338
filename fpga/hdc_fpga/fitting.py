"""Stepping down to a smaller folding when the cost model was too hopeful."""

import logging
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from hdc_gen.folder import Folder
from hdc_gen.planner import plan
from hdc_reference.errors import CheckError
from hdc_reference.storage.files import write_files

from .boards import DEFAULT_BOARD, board_named
from .build import Build, NoFit, build
from .link.design import digest
from .top import board_cost

logger = logging.getLogger(__name__)

STEPS, SHRINK = 3, 0.9
"""How often to step down, and to what share of the cells each time."""


def build_to_fit(folder: Folder, board_name: str | None = None) -> tuple[Folder, Build]:
    """Build the design, or else a smaller folding of it, which then replaces it in the folder.

    A folding that the user fixed, or Verilog that the user edited, is never replaced.
    """
    name = board_name or folder.manifest.board or DEFAULT_BOARD
    manifest, request = folder.manifest, folder.manifest.request
    try:
        return folder, build(folder, name)
    except NoFit as error:
        if request.lanes or request.items or digest(folder).hex() != manifest.digest:
            raise
        failure = error
    cells = manifest.usage.logic_cells
    for _ in range(STEPS):
        try:
            smaller = plan(
                folder.model, request, board_named(name).device, board_cost, SHRINK * cells
            )
        except CheckError:
            break
        cells, config = smaller.cells, smaller.config
        reason = str(failure).partition(";")[0]
        logger.warning(
            "%s; stepping down to %d lanes x %d items", reason, config.lanes, config.items
        )
        with tempfile.TemporaryDirectory(dir=folder.path, prefix=".trial-") as place:
            trial = Folder.write(Path(place), folder.model, smaller, name, request)
            try:
                built = build(trial, name)
            except NoFit as error:
                failure = error
                continue
            _adopt(trial.path, folder.path)
        logger.warning("%s now holds the smaller core; verify it again", folder.path)
        return Folder.open(folder.path), replace(
            built, bitstream=folder.path / built.bitstream.name
        )
    raise failure


def _adopt(trial: Path, folder: Path) -> None:
    shutil.copytree(trial / "work", folder / "work", dirs_exist_ok=True)
    shutil.rmtree(trial / "work")
    files = (path for path in trial.rglob("*") if path.is_file())
    write_files({folder / path.relative_to(trial): path.read_bytes() for path in files})
