"""`python -m benchmarks` measures speed and memory, and `python -m benchmarks.accuracy` accuracy."""

import os
from pathlib import Path

SHARED = Path(os.environ.get("POPDUCK_SHARED", Path(__file__).resolve().parents[2] / "shared"))
"""Published data that the project may not carry."""
