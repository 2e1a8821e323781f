"""The last step from an order to what is started: a worker fills in its own placeholders, and secret variables."""

import os
from collections.abc import Mapping

from tuner.runs.run import Outcome
from tuner.targets import places, variables
from tuner.targets.order import CommandCall, Environment

# A worker finds its number and its port in these variables.
WORKER = "TUNE_WORKER"
PORT = "TUNE_PORT"


def own_places() -> dict[str, str]:
    return {"worker": os.environ[WORKER], "port": os.environ[PORT]}


def words_of(call: CommandCall, known: Mapping[str, str]) -> list[str]:
    return variables.expanded((places.filled(word, known) for word in call.words), call.variables)


def variables_of(environment: Environment, known: Mapping[str, str]) -> dict[str, str]:
    texts = (places.filled(text, known) for text in environment.values.values())
    return dict(zip(environment.values, variables.expanded(texts, environment.variables), strict=True))


def without_secrets(outcome: Outcome, secrets: Mapping[str, str]) -> Outcome:
    cause, output = (variables.hidden(text, secrets) for text in (outcome.cause, outcome.output))
    return outcome._replace(cause=cause, output=output)
