"""The version of popduck."""

VERSION = "0.2.0"
