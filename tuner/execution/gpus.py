"""Gives each run GPUs of its own."""

import itertools
import os
import re
import shutil
import subprocess

from tuner.inputs.errors import InputError, RunError

VISIBLE_DEVICES = "CUDA_VISIBLE_DEVICES"
# The tool answers within a second or two, unless its driver hangs.
LISTING_SECONDS = 30

_DEVICE = re.compile(r"\d+|(GPU|MIG)-\S+")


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
        return list(itertools.takewhile(_DEVICE.fullmatch, named))  # as CUDA does
    if not shutil.which("nvidia-smi"):
        return []
    try:
        listing = subprocess.run(["nvidia-smi", "-L"], capture_output=True, text=True, timeout=LISTING_SECONDS)
    except subprocess.TimeoutExpired:
        raise RunError(f"nvidia-smi gave no answer in {LISTING_SECONDS} s; check the GPUs' driver") from None
    if listing.returncode:
        raise RunError(f"nvidia-smi failed: {(listing.stdout + listing.stderr).strip():.300}; check the GPUs' driver")
    names = re.findall(r"UUID: ([^\s)]+)", listing.stdout)
    # A GPU that is cut into slices is listed before them, and cannot be used itself.
    pairs = itertools.zip_longest(names, names[1:], fillvalue="")
    return [name for name, following in pairs if name.startswith("MIG-") or not following.startswith("MIG-")]
