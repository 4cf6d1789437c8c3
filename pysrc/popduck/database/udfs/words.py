"""Puts a model's figures into the catalogue's words."""

import json

import polars as pl

from popduck.database.udfs.registry import udf
from popduck.words import words
from popduck.words.notes import in_words


@udf("in_english", "varchar", returns="varchar")
def in_english(phrases: pl.Series) -> pl.Series:
    """Each is the JSON of a `Phrase`."""
    return pl.Series([in_words(json.loads(phrase), words("en")) for phrase in phrases])
