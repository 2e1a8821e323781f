"""Which instances of a history are the test's. Here a false match only loses a run, so names are matched loosely."""

import re
from collections.abc import Iterator, Mapping

from tuner.context.trial_tables import INSTANCE, literal_text
from tuner.inputs.values import text_of
from tuner.runs.instances import Instances
from tuner.scenario.instance_names import forms, spellings
from tuner.scenario.scenario import Scenario

_Form = tuple[int, str]


def only_in_test(names: set[str], scenario: Scenario) -> set[str]:
    """Those that fit a test instance more closely than any of training."""
    if scenario.test is None or names == {""}:
        return set()
    spelt = {name: _forms(name) for name in names}
    key_sets = {frozenset(re.findall(r"(\S+)=", own[-1][1])) for own in spelt.values()}
    train, test = (set(_known_forms(instances, key_sets)) for instances in scenario.instance_sets)
    closest = {name: next((form for form in spelt[name] if form in train or form in test), None) for name in names}
    return {name for name, form in closest.items() if form and form not in train}


def _known_forms(instances: Instances, key_sets: set[frozenset[str]]) -> Iterator[_Form]:
    """A mapping may go by any of these sets of its keys, or by the one value that tells it from the others."""
    for instance in instances:
        parts = instance.value if isinstance(instance.value, Mapping) else {}
        telling = instances.varying_attributes or list(parts)
        texts = list(spellings(instance, instances, telling[0] if len(telling) == 1 else INSTANCE))
        for keys in key_sets if parts else ():
            texts.append(" ".join(f"{key}={text_of(part)}" for key, part in parts.items() if key.casefold() in keys))
        for text in filter(None, texts):
            yield from _forms(text)


def _forms(name: str) -> list[_Form]:
    """The last has a file's name without its suffixes, or a mapping's entries in alphabetical order."""
    strict = forms(name)
    text = literal_text(name).casefold()
    if text.startswith("{") or "=" in text:
        entries = re.findall(r"""([^\s"'{,=:]+)["']?(?:=|: ?)["']?([^\s"',}]+)""", text)
        loosest = " ".join(sorted(f"{key}={value.removesuffix('.0')}" for key, value in entries))
    else:
        loosest = re.sub(r"(\.[a-z]\w*)+$", "", strict[-1][1])
    return [*strict, (len(strict), loosest)]
