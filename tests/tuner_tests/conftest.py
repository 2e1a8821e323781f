import pytest

from benchmarks.in_process import quick_jobs
from tuner.api import functions


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_files(monkeypatch):
    """Drawing the report takes longer than most of these jobs."""
    monkeypatch.setattr(functions, "write_outputs", lambda findings: None)


@pytest.fixture
def quick():
    """So does starting workers. These jobs run in the test's own process, and write only their journal."""
    with quick_jobs():
        yield
