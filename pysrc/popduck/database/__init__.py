"""The code that knows DuckDB relations: the dbt plugin, the bodies of Python models, and the UDFs."""
