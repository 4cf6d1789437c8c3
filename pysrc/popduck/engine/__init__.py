"""The projection engine: a `Problem` goes in, and `solve` returns a `Result`. It knows no tables or files.

Arrays follow `demography.step`: [territory, subgroup, sex, age], with flows and rates by cohort age. An
assumption has one more axis in front, the year, and its last year holds for ever. Any other axis may have
length 1, for a value that is the same throughout.
"""

from popduck.engine.additions import Addition
from popduck.engine.constraints import Control, GivenStocks
from popduck.engine.fertility import Fertility
from popduck.engine.loop import Problem, solve
from popduck.engine.migration import Migration, Stream
from popduck.engine.mortality import Mortality
from popduck.engine.people_target import PeopleTarget
from popduck.engine.result import Result
from popduck.engine.special import Special
from popduck.engine.targets import Target

__all__ = [
    "Addition",
    "Control",
    "Fertility",
    "GivenStocks",
    "Migration",
    "Mortality",
    "PeopleTarget",
    "Problem",
    "Result",
    "Special",
    "Stream",
    "Target",
    "solve",
]
