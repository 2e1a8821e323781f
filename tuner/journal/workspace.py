"""A result folder that is open for writing."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tuner.inputs.values import canonical, describe
from tuner.journal.file import Journal
from tuner.journal.records import AnyLine, ConfigurationLine, InstanceLine
from tuner.journal.state import JournalState
from tuner.journal.upgrade import Upgrade
from tuner.runs.instances import Instance
from tuner.scenario.scenario import Contender


class Workspace:
    """The journal, and the state that mirrors it. Asking for an id records the value behind it, if that is new."""

    def __init__(self, folder: Path, wait_seconds: float = 0) -> None:
        self.folder = folder
        self.state = JournalState()
        upgrade = Upgrade(self.state)
        self.journal = Journal(folder, upgrade.apply, wait_seconds)
        upgrade.finish()

    def record(self, record: AnyLine) -> None:
        self.journal.append(record)
        self.state.apply(record)

    def configuration_id(self, values: Mapping[str, Any], target: str | None = None) -> int:
        """A search's configurations have no `target` and no fixed values, so they outlast an accepted change."""
        described = describe(values)
        key = target, canonical(described)
        if key not in self.state.configuration_ids:
            self.record(ConfigurationLine(id=len(self.state.configurations) + 1, values=described, target=target))
        return self.state.configuration_ids[key]

    def contender_id(self, contender: Contender) -> int:
        return self.configuration_id(contender.values, self.state.scenario.targets[contender.owner])

    def instance_id(self, instance: Instance) -> int:
        if instance.key not in self.state.instance_ids:
            self.record(InstanceLine(id=len(self.state.instances) + 1, value=instance.described))
        return self.state.instance_ids[instance.key]
