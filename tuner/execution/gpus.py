"""Gives each run GPUs of its own."""

import os
import shutil
import subprocess

from tuner.inputs.errors import InputError

VISIBLE_DEVICES = "CUDA_VISIBLE_DEVICES"
# The tool answers within a second or two, unless its driver hangs.
LISTING_SECONDS = 30


def gpu_environments(gpus_per_run: int) -> list[dict[str, str]]:
    """For each run that fits on this machine's GPUs at once: the variable that shows it only its own."""
    devices = _devices()
    if len(devices) < gpus_per_run:
        raise InputError(
            f"`target.gpus` is {gpus_per_run}, and this machine shows {len(devices)}; "
            f"name its GPUs in the variable {VISIBLE_DEVICES}, such as 0,1"
        )
    starts = range(0, len(devices) - gpus_per_run + 1, gpus_per_run)
    return [{VISIBLE_DEVICES: ",".join(devices[start : start + gpus_per_run])} for start in starts]


def _devices() -> list[str]:
    """Batch systems and users name them in the variable. Without it, all of the machine's may be used."""
    if VISIBLE_DEVICES in os.environ:
        named = (name.strip() for name in os.environ[VISIBLE_DEVICES].split(","))
        return [name for name in named if name and name != "-1"]
    if not shutil.which("nvidia-smi"):
        return []
    query = ["nvidia-smi", "--query-gpu=uuid", "--format=csv,noheader"]
    listed = subprocess.run(query, capture_output=True, text=True, timeout=LISTING_SECONDS).stdout
    return [name for name in listed.split() if name.startswith("GPU-")]
