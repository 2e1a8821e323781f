"""`target.env`: variables for a target's runs and steps."""

import re
from collections.abc import Collection, Mapping

from tuner.inputs.errors import Invalid, inside
from tuner.targets import text_template, variables
from tuner.targets.command_line import check_placeholder
from tuner.targets.order import Environment
from tuner.targets.text_template import Texts


class EnvironmentTemplate:
    """Each variable's value, with placeholders."""

    def __init__(self, texts: Mapping[str, str], parameters: Collection[str]) -> None:
        self.texts = texts
        self.used = {name for text in texts.values() for name in text_template.names_in(text)}
        self._parameters = parameters
        for name, text in texts.items():
            with inside(name):
                if not re.fullmatch(r"[^=\0]+", name) or "\0" in text:
                    raise Invalid("no variable can have this name or value; remove `=` and null characters")
                for word in sorted(text_template.names_in(text) - set(parameters)):
                    if re.fullmatch(r"[\w.-]+", word) and not variables.PLACEHOLDER.fullmatch(word):
                        check_placeholder(word, parameters, is_step=False)

    @property
    def carried(self) -> Collection[str]:
        """The names whose values reach the program."""
        return self._parameters if "parameters" in self.used else self.used & set(self._parameters)

    @property
    def variables(self) -> dict[str, str]:
        """The values that the tuner's environment now has for those that it names."""
        return variables.values_of(self._named().values())

    def _named(self) -> dict[str, str]:
        found = map(variables.PLACEHOLDER.fullmatch, self.used - set(self._parameters))
        return {match[0]: match[1] for match in found if match}

    def filled(self, texts: Texts) -> Environment:
        """A variable is left out if it names an inactive parameter, or what `texts` has as None."""
        known = {**texts, **{placeholder: variables.mark(f"env.{name}") for placeholder, name in self._named().items()}}
        values = {
            name: text_template.filled(text, known)
            for name, text in self.texts.items()
            if all(known.get(word, "") is not None for word in text_template.names_in(text))
        }
        return Environment(values, self.variables)
