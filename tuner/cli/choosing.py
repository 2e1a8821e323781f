"""`tune choose`. It reads portfolio.json alone, so that a script can afford it for every instance."""

import json
from collections.abc import Sequence
from pathlib import Path

from tuner.inputs.errors import InputError
from tuner.runs.features import FeatureValue
from tuner.scenario.feature_files import FeatureFile
from tuner.selection.rule import Rule, refuse_unknown
from tuner.selection.saved import SavedPortfolio


def choose_member(place: Path, given: Sequence[str], file: Path | None, instance: str | None, as_json: bool) -> None:
    saved = SavedPortfolio.read(place)
    known = saved.features or [column.feature for column in (saved.rule.columns if saved.rule else ())]
    typed = _from_words(given)
    if saved.features:
        refuse_unknown(typed, known)
    features = _from_file(file, instance, known) | typed
    if saved.rule and not features:
        example = saved.rule.columns[0].feature
        raise InputError(f"no features are given; write them as {example}=VALUE, or pass --features FILE")
    number = Rule(saved.rule).choose(features) if saved.rule else 0
    member = saved.members[number]
    if as_json:
        print(json.dumps({"member": number + 1, "configuration": member.configuration, "usage": member.usage}))
    else:
        print(member.usage)


def _from_file(path: Path | None, instance: str | None, known: Sequence[str]) -> dict[str, FeatureValue]:
    if path is None:
        if instance is not None:
            raise InputError("--instance names a row of a file; add --features FILE")
        return {}
    file = FeatureFile(path)
    if instance is None and len(file.rows) != 1:
        raise InputError(f"{path} has {len(file.rows):,} rows; name one with --instance")
    name = next(iter(file.rows)) if instance is None else file.name_of(instance)
    features = dict(zip(file.names, file.rows[name], strict=True))
    if file.heading.casefold() in map(str.casefold, known):  # its first column is a feature, and no mere name
        features[file.heading] = name
    return features


def _from_words(given: Sequence[str]) -> dict[str, FeatureValue]:
    features: dict[str, FeatureValue] = {}
    for text in given:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"found `{text[:80]}`; write a feature and its value, such as dimension=30")
        features[name.strip()] = value
    return features
