"""The entry point that a dbt profile names: `plugins: [{module: popduck.plugin}]`."""

from popduck.database.plugin import Plugin

__all__ = ["Plugin"]
