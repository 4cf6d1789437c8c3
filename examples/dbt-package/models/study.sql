select $$
# The places and figures in this project are fictional.
name = "Teal Highlands (fictional)"

[projections.towns]
level = "town"
base_year = 2025
horizon = 2040
$$ as study
