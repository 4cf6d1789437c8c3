{# A number of people to divide by, or null if they round to nobody. Fitting leaves traces such as 1e-11 in an
   empty age band, and a ratio to those is noise. The limit is off the half, where sums may fall either way. #}
{% macro anybody(people) -%}
    case when {{ people }} > 0.499999 then {{ people }} end
{%- endmacro %}
