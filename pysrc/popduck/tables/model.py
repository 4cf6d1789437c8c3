"""Model life tables, and the coefficients and distributions of stable populations."""

from popduck.tables.spec import Table

TABLES: tuple[Table, ...] = ()
