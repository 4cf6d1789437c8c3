"""The input tables, declared once for the readers, the checks and the dbt sources."""

from popduck.inputs.tables import assumed, model, observed, planning, plans
from popduck.inputs.tables.spec import Column, Table

TABLES: dict[str, Table] = {
    table.name: table for family in (observed, assumed, plans, planning, model) for table in family.TABLES
}

__all__ = ["TABLES", "Column", "Table"]
