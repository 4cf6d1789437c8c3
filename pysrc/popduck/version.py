"""The version of popduck."""

VERSION = "0.3.0"
