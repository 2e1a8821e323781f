"""The code beside a scenario, packed for workers that do not share its disk."""

import io
import os
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from tuner.inputs.errors import InputError

# More is hardly source code, and would burden the scheduler.
MAX_BUNDLE_BYTES = 20 * 2**20
MODULES = ".modules"  # a folder in the bundle, last on the workers' path


class Setup(NamedTuple):
    """What each worker is sent once."""

    bundle: bytes
    home: str
    environment: dict[str, str]  # the tuner's. It replaces what Dask's nanny has set, so costs are as on one machine
    cores_per_run: int
    gpus_per_run: int


def _beside(home: Path, sources: Iterable[Path]) -> dict[str, Path]:
    packages = [marker.parent for marker in home.glob("*/__init__.py") if marker.parent != Path(__file__).parents[1]]
    modules = [*home.glob("*.py"), *(file for package in packages for file in package.rglob("*.py"))]
    return {file.relative_to(home).as_posix(): file for file in (*modules, *sources) if file.is_relative_to(home)}


def _elsewhere(module: Path, home: Path) -> dict[str, Path]:
    """A target's module or package that the tuner found on its own path, and that is not installed."""
    top = module
    while (top.parent / "__init__.py").exists():
        top = top.parent
    if top.parent == home or {"site-packages", "dist-packages"} & set(top.parts):
        return {}
    return {
        f"{MODULES}/{f.relative_to(top.parent).as_posix()}": f for f in (top.rglob("*.py") if top.is_dir() else [top])
    }


def pack(home: Path, sources: Iterable[Path], modules: Iterable[Path] = ()) -> bytes:
    """The modules and packages in `home`, and the targets' own files. Nothing else leaves this machine."""
    files = _beside(home, sources) | {
        name: file for module in modules for name, file in _elsewhere(module, home).items()
    }
    if sum(file.stat().st_size for name, file in files.items() if name.endswith(".py")) > MAX_BUNDLE_BYTES:
        raise InputError(f"{home}: its Python files exceed 20 MB; give the scenario a folder of its own")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, file in sorted(files.items()):
            if file.stat().st_size <= MAX_BUNDLE_BYTES:  # a larger program must be installed on the workers
                archive.write(file, name)
    return packed.getvalue()


def unpack(bundle: bytes, home: str, scratch: str) -> str:
    """Fill `scratch`. Returns the folder to work in, which is `home` if this machine has the same files there."""
    with zipfile.ZipFile(io.BytesIO(bundle)) as archive:
        for entry in archive.infolist():
            os.chmod(archive.extract(entry, scratch), entry.external_attr >> 16 & 0o700 | 0o600)
        own = {name: Path(home, name) for name in archive.namelist() if not name.startswith(MODULES)}
        is_shared = all(file.is_file() and file.read_bytes() == archive.read(name) for name, file in own.items())
    return home if is_shared and os.path.isdir(home) else scratch
