"""The table of runs with its encoding."""

from tuner.model.dataset import Dataset
from tuner.model.encoding import Encoding
from tuner.runs.observations import Observations
from tuner.space.space import Configuration


class Archive(Observations[Configuration]):
    """The table of runs with its encoding."""

    def __init__(self, encoding: Encoding) -> None:
        super().__init__()
        self.encoding = encoding
        self.locate = Dataset(self, encoding).locate
