"""A command's template. It is split into words before values go in, so a value is always one argument."""

import re
import shlex
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from tuner.inputs.errors import Invalid, inside, suggestion
from tuner.inputs.values import text_of
from tuner.runs.instances import Instances, Product
from tuner.targets import places, variables

_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([^{}]*)\}")
OF_RUN = ("seed", "instance", "cutoff", "configuration_id", "instance_id", "parameters", *places.OF_RUN)
OF_STEP = ("parameters", *places.OF_CONFIGURATION)
# A parameter with one of these names does not hide the placeholder.
_NEVER_HIDDEN = ("parameters_file",)
_SHELL_WORDS = ("|", "||", "&&", ";", "&", ">", ">>", "<", "2>", "2>&1")
# What ParamILS passes for `max`.
NO_CUTOFF = 1e9
_NO_CUTOFF_LENGTH = 2**31 - 1


class Switch(NamedTuple):
    """How a parameter or a fixed value is written."""

    text: str | None = None  # in `{parameters}`, if not in the usual form
    is_flag: bool = False  # its values are options themselves
    on_and_off: tuple[str, str] | None = None  # what a boolean becomes


Switches = Mapping[str, Switch]  # for every name that a configuration may hold


class CommandLine:
    """A command's words, with placeholders."""

    def __init__(
        self,
        command: Any,
        form: str | None,
        switches: Switches,
        protocol: str | None = None,
        cutoff_length: int | None = None,
        *,
        is_step: bool = False,
    ) -> None:
        self._protocol = protocol
        self._cutoff_length = cutoff_length or _NO_CUTOFF_LENGTH
        with inside("format"):
            usual = _split(form or ("-{name} {value}" if protocol == "paramils" else "--{name} {value}"))
            if not any("{value}" in word for word in usual):
                raise Invalid("it has no `{value}`; write it like `--{name}={value}`")
        self._forms = {name: usual if one.text is None else _switch_form(one.text) for name, one in switches.items()}
        self._flags = {name for name, one in switches.items() if one.is_flag}
        self._booleans = {name: one.on_and_off for name, one in switches.items() if one.on_and_off}
        with inside(*(() if is_step else ("command",))):
            self.words = _command_words(command)
            self.used = {name for word in self.words for name in _PLACEHOLDER.findall(word) if name}
            found = map(variables.PLACEHOLDER.fullmatch, sorted(self.used - switches.keys()))
            self._variables = {match[0]: match[1] for match in found if match}  # their names, by placeholder
            for name in sorted(self.used - switches.keys() - self._variables.keys()):
                check_placeholder(name, switches, is_step=is_step)
            if any("{parameters}" in word != "{parameters}" and "{{parameters}}" not in word for word in self.words):
                raise Invalid("`{parameters}` becomes several arguments, so it must be a word of its own")

    @property
    def names(self) -> Collection[str]:
        """Of the values that a configuration may hold."""
        return self._forms.keys()

    @property
    def variables(self) -> dict[str, str]:
        """The values that the environment now has for those that it names."""
        return variables.values_of(self._variables.values())

    def with_variables(self) -> list[str]:
        """Its words, with no other placeholder filled in."""
        words = self.words
        for placeholder in self._variables:
            words = [word.replace(f"{{{placeholder}}}", variables.mark(placeholder)) for word in words]
        return variables.expanded(words, self.variables)

    def option_of(self, position: int) -> str | None:
        """The word before a lone `{NAME}`, if that is taken for its option, and so goes when it is inactive."""
        before = self.words[position - 1] if position else ""
        placeholder = _PLACEHOLDER.fullmatch(self.words[position])
        if not (placeholder and placeholder[1] and before.startswith("-")) or set(before) & set("{="):
            return None
        is_complete = placeholder[1] in self._flags or re.fullmatch(r"-\w\d+", before)  # as `-O2` is
        is_long_name = before.startswith("--") and is_named_after(before, placeholder[1])
        return before if is_long_name or not is_complete else None

    @property
    def times_itself(self) -> bool:
        return self._protocol == "paramils" or (self._protocol == "irace" and "cutoff" in self.used)

    @property
    def carried(self) -> Collection[str]:
        """The names whose values reach the program."""
        has_all = self._protocol == "paramils" or self.used & {"parameters", "parameters_file"}
        return self.names if has_all else self.used & self._forms.keys()

    def check(self, sets: Sequence[Instances]) -> None:
        """Every part of an instance that is named must exist."""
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
        if name in self._booleans:
            yield from self._booleans[name][text != "true"].split()
            return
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
        left = {name: f"{{{name}}}" for name in self.used - self._forms.keys()}
        return self._filled(values, {**values, **left, **places.marks(_NEVER_HIDDEN)})

    def _filled(self, values: Mapping[str, Any], known: Mapping[str, Any]) -> list[str]:
        known = {**known, **{placeholder: variables.mark(placeholder) for placeholder in self._variables}}

        def replacement(match: re.Match[str]) -> str:
            if match[1]:
                return text_of(known[match[1]])
            return "{}" if match[0] == "{}" else match[0][0]  # a doubled brace stands for one

        words: list[str] = []
        for position, word in enumerate(self.words):
            if word == "{parameters}":
                words += self.arguments(values)
            elif (name := word[1:-1]) in self._booleans and word == f"{{{name}}}":
                words += self._argument(name, text_of(values[name])) if name in values else ()
            elif word == "{instance}" and self._protocol == "irace":
                words += _split_loosely(text_of(known["instance"]))
            elif all(name in known for name in _PLACEHOLDER.findall(word) if name):
                words.append(_PLACEHOLDER.sub(replacement, word))
            elif self.option_of(position):
                words.pop()  # the parameter is inactive, so its option goes too
        return words

    def fill(self, values: Mapping[str, Any], instance: Any, run: Mapping[str, Any]) -> list[str]:
        """`run` has the seed, the cutoff and the ids."""
        own = places.marks(name for name in places.OF_RUN if name not in self._forms or name in _NEVER_HIDDEN)
        words = self._filled(values, {**values, **instance_parts(instance), **run, **own})
        if self._protocol == "paramils":
            name, *extra = _split_loosely(text_of(instance)) if instance is not None else ["0"]
            limits = text_of(run["cutoff"]), str(self._cutoff_length), str(run["seed"])
            words += [name, " ".join(extra) or "0", *limits, *self.arguments(values)]
        return words


def instance_parts(instance: Any) -> dict[str, Any]:
    """By placeholder."""
    parts = instance.items() if isinstance(instance, Mapping) else ()
    return {"instance": instance, **{f"instance.{key}": part for key, part in parts}}


def belongs_to_run(name: str) -> bool:
    return name.split(".")[0] in OF_RUN and name not in OF_STEP


def check_placeholder(name: str, parameters: Collection[str], *, is_step: bool) -> None:
    """Of one that is no parameter's."""
    if is_step and belongs_to_run(name):
        raise Invalid(f"`{{{name}}}` differs from run to run, and this serves all runs of a configuration; remove it")
    if name not in OF_RUN and not name.startswith("instance."):
        advice = suggestion(name, [*(OF_STEP if is_step else OF_RUN), *parameters])
        raise Invalid(f"`{{{name}}}` names nothing (a brace itself is written twice); {advice}")


def require_carried(names: Iterable[str], carried: Collection[str]) -> None:
    for name in (name for name in names if name not in carried):
        raise Invalid(f"the parameter `{name}` never reaches the program; add `{{parameters}}` or `{{{name}}}`")


def is_named_after(option: str, name: str) -> bool:
    """Whether one holds the other, or abbreviates it as `--lr` does `learning_rate`."""
    shorter, longer = sorted((re.sub(r"[\W_]", "", text).casefold() for text in (option, name)), key=len)
    letters = iter(longer)
    return (len(shorter) > 2 and shorter in longer) or (
        shorter[:1] == longer[:1] and all(x in letters for x in shorter)
    )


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
