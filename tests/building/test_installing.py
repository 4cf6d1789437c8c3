"""The demo from an installed package, outside the checkout and with no network."""

import shutil
import site
import sys
import venv

import pytest

import commands
from shared_data import ROOT

pytestmark = pytest.mark.slow

NO_NETWORK = """
import os, sys
def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname"):
        print("the network was used:", arguments, file=sys.stderr, flush=True)
        os._exit(3)
sys.addaudithook(refuse)
"""


def from_wheel(folder):
    commands.run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def from_git(_):
    if not ((ROOT / ".git").exists() and shutil.which("git")):
        pytest.skip("this copy is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_the_demo_runs_from_an_installed_package(tmp_path, source):
    """The new environment borrows the dependencies, but not the checkout: .pth files there are not read."""
    venv.create(tmp_path / "env", symlinks=True)
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    clean = {"env": {"PYTHONPATH": "", "XDG_CACHE_HOME": str(tmp_path / "cache")}, "cwd": tmp_path}
    pip = (
        tmp_path / "env/bin/python",
        "-m",
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
    )
    commands.run(*pip, "--ignore-installed", source(tmp_path), **clean)
    (packages / "sitecustomize.py").write_text(NO_NETWORK)

    def files():
        return {file for file in (packages / "popduck").rglob("*.*") if file.suffix != ".pyc"}

    installed = files()
    assert "Built demo.duckdb" in commands.run(tmp_path / "env/bin/popduck", "demo", **clean).stdout
    commands.run(tmp_path / "env/bin/popduck", "report", "demo.duckdb", **clean)
    assert (tmp_path / "report.html").exists()
    (tmp_path / "west").mkdir()
    (tmp_path / "west/study.toml").write_text("[stable_populations]")
    commands.run(tmp_path / "env/bin/popduck", "check", "west", **clean)  # reads the shipped life tables
    assert packages / "popduck/_project/dbt_project.yml" in installed == files()
