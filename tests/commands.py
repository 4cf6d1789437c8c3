"""Runs popduck as users do, in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

from shared_data import ROOT

POPDUCK = [sys.executable, "-m", "popduck"]
ENVIRONMENT = os.environ | {
    "PYTHONPATH": str(ROOT / "pysrc"),
    "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
}


def run(*command, succeeds=True, env=None, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, env=ENVIRONMENT | (env or {}), **options
    )
    assert (done.returncode == 0) == succeeds, done.stdout[-2000:] + done.stderr[-2000:]
    assert "Traceback" not in done.stderr
    return done


def popduck(*arguments, **options):
    return run(*POPDUCK, *arguments, **options)


def start(*arguments, env=None):
    return subprocess.Popen(
        [*POPDUCK, *map(str, arguments)],
        env=ENVIRONMENT | (env or {}),
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )
