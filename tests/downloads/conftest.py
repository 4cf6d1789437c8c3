import pytest

from popduck.inputs.downloads import client


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The seconds of each wait, none of which is waited."""
    asked = []
    monkeypatch.setattr(client, "sleep", asked.append)
    monkeypatch.setattr(client, "monotonic", lambda: sum(asked))
    return asked
