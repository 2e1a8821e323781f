"""`tune init`."""

import re
from pathlib import Path

from tuner.inputs.errors import InputError, suggestion, writing

# A wheel has the scenarios inside the package, and a checkout beside it.
_PACKAGE = Path(__file__).parents[1]
_SHIPPED = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent / "scenarios"  # or a checkout
_FIRST = ("starter", "gcc", "postgres", "network", "command")
_FEATURES = ("compressor", "solver", "scipy-de", "algorithm-choice", "problem-class")
_PAPER = "L-SHADE, its paper and its successors:"


def _is_named(file: Path, text: str) -> bool:
    as_module = f"|{re.escape(file.stem)}:\\w" if file.suffix == ".py" else ""
    return re.search(rf"\b({re.escape(file.name)}{as_module})", text) is not None


def write_shipped(name: str) -> None:
    scenarios = {path.stem: path for path in sorted(_SHIPPED.glob("*.yaml"))}
    if name == "list":
        others = [known for known in scenarios if known not in (*_FIRST, *_FEATURES)]
        for title, names in {"To start from:": _FIRST, "More kinds of job:": _FEATURES, _PAPER: others}.items():
            print(title)
            for known in names:
                print(f"  {known:20}{scenarios[known].read_text(encoding='utf-8').splitlines()[0].lstrip('# ')}")
        return
    if (scenario := scenarios.get(name.lower().removesuffix(".yaml"))) is None:
        raise InputError(f"there is no scenario `{name}`; {suggestion(name, scenarios)} (`tune init list` shows all)")
    text = scenario.read_text(encoding="utf-8")
    helpers = (path for path in sorted(_SHIPPED.iterdir()) if path.is_file() and path.suffix != ".yaml")
    files = [scenario, *(path for path in helpers if _is_named(path, text))]
    for file in files:
        if Path(file.name).exists() and Path(file.name).read_bytes() != file.read_bytes():
            raise InputError(f"{file.name} exists and differs; move it away, or use another folder")
    for file in files:
        with writing(Path(file.name)):
            Path(file.name).write_bytes(file.read_bytes())
    command = "tune" if re.search(r"(?m)^parameters:", text) else "tune compare"
    print(f"Wrote {', '.join(file.name for file in files)}. Next: {command} {scenario.name}")
