"""Inputs of the present population and of derived projections."""

from popduck.tables.spec import Table

TABLES: tuple[Table, ...] = ()
