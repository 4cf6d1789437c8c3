"""Builds a study's database with dbt, and replaces the previous one only when all has gone well."""
