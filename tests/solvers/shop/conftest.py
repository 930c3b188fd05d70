import pytest

from dwoa.solvers.shop import method


@pytest.fixture(autouse=True)
def as_with_a_full_cache(monkeypatch):
    """Otherwise it would depend on the order of the tests whether the search has a part."""
    monkeypatch.setattr(method, "must_compile", lambda _: False)
