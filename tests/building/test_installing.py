"""The demo from an installed package, outside the checkout and with no network."""

import shutil
import site
import sys
import venv

import pytest

import commands
from shared_data import ROOT

NO_NETWORK = """
import os, sys
def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname"):
        print("the network was used:", arguments, file=sys.stderr, flush=True)
        os._exit(3)
sys.addaudithook(refuse)
"""


def install(folder, source):
    """The new environment borrows the dependencies, but not the checkout: .pth files there are not read."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    options = "--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"
    commands.run(
        folder / "bin/python", "-m", "pip", "install", *options, source, env={"PYTHONPATH": ""}, cwd=folder
    )
    return packages


def files(packages):
    found = (packages / "popduck").rglob("*")
    return {
        file.relative_to(packages).as_posix() for file in found if file.is_file() and file.suffix != ".pyc"
    }


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    commands.run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return install(folder / "env", next(folder.glob("*.whl")))


def test_the_demo_runs_from_a_wheel(from_wheel, tmp_path):
    (from_wheel / "sitecustomize.py").write_text(NO_NETWORK)
    command, installed = from_wheel.parents[2] / "bin/popduck", files(from_wheel)
    clean = {"env": {"PYTHONPATH": "", "XDG_CACHE_HOME": str(tmp_path / "cache")}, "cwd": tmp_path}
    assert "Built demo.duckdb" in commands.run(command, "demo", **clean).stdout
    commands.run(command, "report", "demo.duckdb", **clean)
    assert (tmp_path / "report.html").exists()
    (tmp_path / "west").mkdir()
    (tmp_path / "west/study.toml").write_text("[stable_populations]")
    commands.run(command, "check", "west", **clean)  # reads the shipped life tables
    assert "popduck/_project/dbt_project.yml" in installed == files(from_wheel)


def test_a_git_url_installs_what_the_wheel_does(from_wheel, tmp_path):
    if not ((ROOT / ".git").exists() and shutil.which("git")):
        pytest.skip("this copy is not a git checkout")
    from_git = install(tmp_path, f"git+{ROOT.as_uri()}")
    assert files(from_git) == files(from_wheel)
    demo = from_git / "popduck/_project/examples/demo"
    commands.run(tmp_path / "bin/popduck", "check", demo, env={"PYTHONPATH": ""}, cwd=tmp_path)
