{# Balances by single age. Gains and losses are graduated apart, so that each age has the sign of its group. #}
{% macro graduate_signed(first, last, counts) -%}
    list_transform(
        list_zip(
            graduate({{ first }}, {{ last }}, list_transform({{ counts }}, lambda n: greatest(n, 0))),
            graduate({{ first }}, {{ last }}, list_transform({{ counts }}, lambda n: greatest(-n, 0)))
        ),
        lambda pair: pair[1] - pair[2]
    )
{%- endmacro %}
