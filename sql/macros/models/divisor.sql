{#
    A number of people to divide by, or null if it is under half a person. Fitting leaves traces such as 1e-11 in
    an empty age band, and a ratio to those is noise. The limit is just under a half, so that sums that should be
    exactly a half all pass it.
#}
{% macro divisor(people) -%}
    case when {{ people }} > 0.499999 then {{ people }} end
{%- endmacro %}
