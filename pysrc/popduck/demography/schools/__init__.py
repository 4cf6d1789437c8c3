"""School rolls by grade: cleaning their past, moving pupils up a grade a year, and the range of the result.

Rolls are [year, school, grade], for consecutive years and grades, with 0 where a school has no such grade.
"""
