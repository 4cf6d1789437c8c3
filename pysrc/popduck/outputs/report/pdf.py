"""Prints a report with a browser that is installed."""

import os
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from popduck.errors import Fault, PopduckError

_BROWSERS = (
    *("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
    "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe",
)
_OPTIONS = (
    *("--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--no-pdf-header-footer", "--virtual-time-budget=60000"),
)
_BY_HAND = "Write an .html file instead, open it in a browser, press Print and choose Save as PDF."


def printed(page: str, label: str) -> bytes:
    """The HTML `page` as a PDF. `label` names the file in errors."""
    if not (browser := next(filter(None, map(shutil.which, _BROWSERS)), None)):
        cause = f"needs Chrome, Chromium or Edge, and none was found. {_BY_HAND}"
        raise PopduckError(Fault(label, "", cause))
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source, result = Path(folder, "report.html"), Path(folder, "report.pdf")
        source.write_text(page, "utf-8")
        # Chromium does not start as root with its sandbox on.
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        files = f"--user-data-dir={Path(folder, 'profile')}", f"--print-to-pdf={result}", source.as_uri()
        command = [browser, *_OPTIONS, *as_root, *files]
        with suppress(subprocess.SubprocessError, OSError):
            subprocess.run(command, capture_output=True, timeout=180, check=True)
            return result.read_bytes()
    raise PopduckError(Fault(label, "", f"could not be printed by {browser}. {_BY_HAND}"))
