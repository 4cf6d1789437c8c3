import gc
import os
import shutil

import pytest
from filelock import FileLock
from hypothesis import settings

import awkward_study
import popduck
from popduck.inputs.shipped import DEMO_STUDY
from shared_data import shared
from studies import copy_study

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
gc.set_threshold(200_000, 20, 100)  # once dbt is imported, every search for cycles is long


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark as slow the tests that use a browser or a study of their own, before pytest selects any."""
    for item in items:
        if {"browser", "built", "malaga_database", "bavaria_database"} & {*item.fixturenames}:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def build_once(tmp_path_factory):
    """Builds a study under a name, once for all the test processes. Tests must not write to the result.

    `study` is a path, or a function that writes a study in the folder it is given.
    """
    base = tmp_path_factory.getbasetemp()
    folder = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base

    def build(name, study):
        database = folder / f"{name}.duckdb"
        with FileLock(folder / f"{name}.lock"):
            if not database.exists():
                popduck.build(study(folder / name) if callable(study) else study, database)
        return database

    return build


@pytest.fixture(scope="session")
def built(build_once):
    """As `build_once`, but gives a connection."""
    return lambda name, study: popduck.connect(build_once(name, study))


@pytest.fixture(scope="session")
def demo_database(build_once):
    return build_once("demo", DEMO_STUDY)


@pytest.fixture(scope="session")
def awkward_database(build_once):
    return build_once("awkward", awkward_study.write)


@pytest.fixture(scope="session")
def demo(demo_database):
    return popduck.connect(demo_database)


@pytest.fixture(scope="session")
def awkward(awkward_database):
    return popduck.connect(awkward_database)


@pytest.fixture(scope="session")
def malaga(malaga_database):
    return popduck.connect(malaga_database)


@pytest.fixture(scope="session")
def malaga_database(build_once):
    def with_boundaries(folder):
        copy_study(shared("studies/malaga"), folder)
        shutil.copyfile(shared("boundaries/malaga.geojson"), folder / "data/boundaries.geojson")
        return folder

    return build_once("malaga", with_boundaries)


@pytest.fixture(scope="session")
def bavaria_database(build_once):
    return build_once("bavaria", shared("studies/bavaria"))
