"""What indicators need to know of a population by single age."""

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.lists import matrix
from popduck.database.udfs.registry import udf
from popduck.demography import ages
from popduck.demography.arrays import Floats

SUMMARY = pa.struct([(name, pa.float64()) for name in ages.age_summary(np.zeros((1, 1)))])


def summary_array(population: Floats) -> pa.Array:
    """A struct for each row of `population` [..., age]."""
    sums = [np.ascontiguousarray(column).ravel() for column in ages.age_summary(population).values()]
    return pa.StructArray.from_arrays(sums, fields=list(SUMMARY))


@udf("age_summary", "double[]", returns=f"struct({', '.join(f'{part.name} double' for part in SUMMARY)})")
def age_summary(population: pl.Series) -> pa.Array:
    return summary_array(matrix(population))


@udf("median_age", "double[]", returns="double")
def median_age(population: pl.Series) -> Floats:
    """NaN if there is nobody."""
    return ages.median_age(matrix(population))
