"""The study file: its sections, and how it is read."""

from popduck.study.loading import load_study
from popduck.study.model import Study

__all__ = ["Study", "load_study"]
