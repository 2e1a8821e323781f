"""The folder in which a run leaves its files, and in which its output is kept."""

import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress

from tuner.targets import places, variables
from tuner.targets.order import ARTIFACTS, OUTPUT, CommandCall, Order

# Output that is only a wrapper's reply tells nothing that the journal lacks.
_ONLY_A_REPLY = re.compile(rb"Result (for|of) [^\n]*")


class RunFolder:
    """It is made only if something goes into it."""

    def __init__(self, order: Order, scratch: str) -> None:
        kept = order.store and order.keeps_files and os.path.join(order.store.folder, ARTIFACTS, order.key.run_id)
        self.path = kept or os.path.join(scratch, ARTIFACTS)
        self._is_kept = bool(kept)
        words = [word for call in (order.call, order.check) if isinstance(call, CommandCall) for word in call.words]
        self._is_named = "artifacts" in places.named_in([*words, *order.environment.values.values()])

    def clear(self) -> None:
        """Of what an earlier try has left."""
        if os.path.lexists(self.path):
            shutil.rmtree(self.path, ignore_errors=True)
        if self._is_named:
            os.makedirs(self.path, exist_ok=True)

    def keep(self, output: bytes, secrets: Mapping[str, str]) -> None:
        """A file of the run's own with that name stays as it is. A full disk loses the output, and not the run."""
        if self._is_kept and output and not _ONLY_A_REPLY.fullmatch(output.strip()):
            text = variables.hidden(output.decode(errors="surrogateescape"), secrets)
            with suppress(OSError):
                os.makedirs(self.path, exist_ok=True)
                with open(os.path.join(self.path, OUTPUT), "xb") as file:
                    file.write(text.encode(errors="surrogateescape"))
