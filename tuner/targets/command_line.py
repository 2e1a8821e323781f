"""A command's template. It is split into words before values go in, so a value is always one argument."""

import re
import shlex
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from tuner.inputs.errors import Invalid, inside, suggestion
from tuner.inputs.values import text_of
from tuner.runs.instances import Instances, Product
from tuner.targets.order import PARAMETERS_FILE, SCRATCH

_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([^{}]*)\}")
_BUILT_IN = (
    "seed",
    "instance",
    "cutoff",
    "parameters",
    "parameters_file",
    "scratch",
    "configuration_id",
    "instance_id",
)
_SHELL_WORDS = ("|", "||", "&&", ";", "&", ">", ">>", "<", "2>", "2>&1")
# What ParamILS passes for `max`.
NO_CUTOFF = 1e9
_NO_CUTOFF_LENGTH = 2**31 - 1


class CommandLine:
    """A command's words, with placeholders."""

    def __init__(
        self,
        command: Any,
        form: str | None,
        switches: Mapping[str, str | None],
        protocol: str | None,
        cutoff_length: int | None,
    ) -> None:
        self._protocol = protocol
        self._cutoff_length = cutoff_length or _NO_CUTOFF_LENGTH
        with inside("format"):
            usual = _split(form or ("-{name} {value}" if protocol == "paramils" else "--{name} {value}"))
            if not any("{value}" in word for word in usual):
                raise Invalid("it has no `{value}`; write it like `--{name}={value}`")
        self._forms = {name: usual if switch is None else _switch_form(switch) for name, switch in switches.items()}
        with inside("command"):
            self.words = _command_words(command)
            self.used = {name for word in self.words for name in _PLACEHOLDER.findall(word) if name}
            for name in sorted(self.used - switches.keys() - set(_BUILT_IN)):
                if not name.startswith("instance."):
                    advice = suggestion(name, [*_BUILT_IN, *switches])
                    raise Invalid(f"`{{{name}}}` names nothing (a brace itself is written twice); {advice}")
            if any("{parameters}" in word != "{parameters}" and "{{parameters}}" not in word for word in self.words):
                raise Invalid("`{parameters}` becomes several arguments, so it must be a word of its own")

    @property
    def names(self) -> Collection[str]:
        """Of the values that a configuration may hold."""
        return self._forms.keys()

    @property
    def times_itself(self) -> bool:
        return self._protocol == "paramils" or (self._protocol == "irace" and "cutoff" in self.used)

    def check(self, tuned: Sequence[str], sets: Sequence[Instances]) -> None:
        """Every parameter must reach the program, and every part of an instance that is named must exist."""
        if self._protocol != "paramils" and not self.used & {"parameters", "parameters_file"}:
            for name in (name for name in tuned if name not in self.used):
                raise Invalid(f"the parameter `{name}` never reaches the program; add `{{parameters}}` or `{{{name}}}`")
        for name in sorted(name for name in self.used - self._forms.keys() if name.split(".")[0] == "instance"):
            for instances in sets:
                for value in [instances.values[0]] if isinstance(instances.values, Product) else instances.values:
                    if value is None:
                        raise Invalid(f"it has `{{{name}}}`, but there are no instances; add `train`")
                    if name != "instance" and not (isinstance(value, Mapping) and name[len("instance.") :] in value):
                        raise Invalid(f"`{{{name}}}` is not part of the instance {text_of(value)[:80]}; correct one")

    def arguments(self, values: Mapping[str, Any]) -> list[str]:
        """What `{parameters}` becomes."""
        names = sorted(values) if self._protocol == "paramils" else values  # as SMAC does: wrappers read by position
        return [word for name in names for word in self._argument(name, text_of(values[name]))]

    def _argument(self, name: str, text: str) -> Iterator[str]:
        form = self._forms[name]
        for word in form:
            filled = text.join(part.replace("{name}", name) for part in word.split("{value}"))
            if self._protocol == "irace":  # its users rely on the shell to split values
                yield from _split_loosely(filled)
            elif form != ["{value}"]:
                yield filled
            elif filled.strip():  # the value is itself a flag, or blank for none
                yield filled.strip()

    def with_values(self, values: Mapping[str, Any]) -> list[str]:
        """The command for a configuration. What belongs to a run, such as `{instance}`, is left to fill in."""
        left = {name: f"{{{name}}}" for name in self.used - self._forms.keys() - {"parameters_file"}}
        return self._filled(values, {**values, **left, "parameters_file": PARAMETERS_FILE})

    def _filled(self, values: Mapping[str, Any], known: Mapping[str, Any]) -> list[str]:
        def replacement(match: re.Match[str]) -> str:
            if match[1]:
                return text_of(known[match[1]])
            return "{}" if match[0] == "{}" else match[0][0]  # a doubled brace stands for one

        words: list[str] = []
        for before, word in zip(["", *self.words], self.words, strict=False):
            if word == "{parameters}":
                words += self.arguments(values)
            elif word == "{instance}" and self._protocol == "irace":
                words += _split_loosely(text_of(known["instance"]))
            elif all(name in known for name in _PLACEHOLDER.findall(word) if name):
                words.append(_PLACEHOLDER.sub(replacement, word))
            elif _PLACEHOLDER.fullmatch(word) and before.startswith("-") and not set(before) & set("{="):
                words.pop()  # the parameter is inactive, so its option goes too
        return words

    def fill(self, values: Mapping[str, Any], instance: Any, run: Mapping[str, Any]) -> list[str]:
        """`run` has the seed, the cutoff and the ids."""
        parts = {f"instance.{key}": part for key, part in instance.items()} if isinstance(instance, Mapping) else {}
        scratch = {} if "scratch" in self._forms else {"scratch": SCRATCH}  # a parameter may have that name
        paths = {"parameters_file": PARAMETERS_FILE, **scratch}
        words = self._filled(values, {**values, **parts, **run, "instance": instance, **paths})
        if self._protocol == "paramils":
            name, *extra = _split_loosely(text_of(instance)) if instance is not None else ["0"]
            limits = text_of(run["cutoff"]), str(self._cutoff_length), str(run["seed"])
            words += [name, " ".join(extra) or "0", *limits, *self.arguments(values)]
        return words


def _split(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise Invalid(f"cannot split {text[:80]!r} into words: {str(error).lower()}; check its quotes") from None


def _split_loosely(text: str) -> list[str]:
    try:
        return shlex.split(text) if "'" in text or '"' in text else text.split()
    except ValueError:
        return text.split()


def _command_words(command: Any) -> list[str]:
    if isinstance(command, list | tuple):
        words = [f"{{{next(iter(word))}}}" if type(word) is dict and word else text_of(word) for word in command]
    elif isinstance(command, str):
        words = _split(command)
        for word in set(_SHELL_WORDS) & set(words) & set(command.split()):
            raise Invalid(f"no shell runs it, so `{word}` would be an argument; put such steps in a script")
    else:
        raise Invalid(f"found `{text_of(command)}`; write the command as text, in quotes")
    if not words or any("\0" in word for word in words):
        raise Invalid("it is empty or holds a null character; name the program and its arguments")
    return words


def _switch_form(switch: str) -> list[str]:
    if "{value}" not in switch:
        switch += " {value}" if switch[-1:].isalnum() else "{value}"
    return switch.split()
