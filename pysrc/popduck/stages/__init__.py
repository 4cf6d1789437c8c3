"""What the dbt Python models call: tables in through polars, arrays through `demography`, Arrow out."""
