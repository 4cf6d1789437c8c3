"""A copy of the example dbt project, for tests to change and build."""

import shutil

import duckdb
import pytest
import yaml

import commands
from shared_data import ROOT
from studies import rows


def project(folder, by_git=False):
    """A copy of the example, with popduck installed in it."""
    leftovers = shutil.ignore_patterns("dbt_packages", "target", "logs", "*.duckdb", "package-lock.yml")
    shutil.copytree(ROOT / "examples/dbt-package", folder, ignore=leftovers, dirs_exist_ok=True)
    (listed,) = yaml.safe_load((folder / "packages.yml").read_text("utf-8"))["packages"]
    package = f"local: {(ROOT / 'examples/dbt-package' / listed['local']).resolve()}"
    if by_git:
        if not ((ROOT / ".git").exists() and shutil.which("git")):
            pytest.skip("this copy is not a git checkout")
        package = (
            f"git: {ROOT.as_uri()}\n    revision: {commands.run('git', 'rev-parse', 'HEAD', cwd=ROOT).stdout}"
        )
    (folder / "packages.yml").write_text(f"packages:\n  - {package}\n")
    commands.run("dbt", "deps", cwd=folder)
    return folder


def edit(file, old, new):
    assert old in file.read_text("utf-8")
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")


def execute(database, statement):
    with duckdb.connect(database) as connection:
        return rows(connection, statement)
