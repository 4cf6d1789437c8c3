"""Finds a study's data files, reads them and checks them."""

from popduck.inputs.bundle import Inputs
from popduck.inputs.loading import load_inputs

__all__ = ["Inputs", "load_inputs"]
