{#
    The lender's columns of `loans` that may be published, as a select list with a comma before each. Only the data say
    which there are, and of what type. One whose name is in `taken` gets `own_` before it.
#}
{% macro loan_attributes(loans, rules, taken) -%}
    {%- if execute and load_relation(loans) and load_relation(rules) -%}
        {%- set ours = input_columns("loans") | selectattr("meta") | map(attribute="name") | list -%}
        {%- set types = _driver_types(loans, rules) -%}
        {%- set private = _private_columns(rules, ours + types | reject("in", ours) | list) -%}
        {%- set counts = run_query("select count(" ~ ours | join("), count(") ~ ") from " ~ loans).rows[0] -%}
        {%- for name in ours -%}
            {%- if name not in taken + private and (counts[loop.index0] or name == "origination_date") %}
                , loans.{{ name }}
            {%- endif -%}
        {%- endfor -%}
        {%- for name, type in types.items() if name not in ours + private %}
            , cast(loans.drivers['{{ name | replace("'", "''") }}'] as {{ type }})
                as "{{ "own_" if name in taken }}{{ name | replace('"', '""') }}"
        {%- endfor -%}
    {%- endif -%}
{%- endmacro %}

{# A type must fit every value. A leading zero, or more digits than a double holds, marks a code, which stays text. #}
{% macro _driver_types(loans, rules) %}
    {% set query %}
        with cells as (
            select distinct unnest(map_keys(drivers)) as name, unnest(map_values(drivers)) as cell from {{ loans }}
        )

        select
            to_json(name),
            case
                when name in (select column_name from {{ rules }} where rule = 'category') then 'varchar'
                when bool_and(lower(cell) in ('true', 'false')) then 'boolean'
                when bool_and(regexp_full_match(cell, '-?(0|[1-9]\d{0,14})')) then 'bigint'
                when bool_and(regexp_full_match(cell, '[-+]?((0|[1-9]\d{0,14})(\.\d*)?|\.\d+)([eE][-+]?\d\d?)?'))
                    then 'double'
                when
                    bool_and(regexp_full_match(cell, '\d{4}-\d\d-\d\d'))
                    and count(try_cast(cell as date)) = count(cell)
                    then 'date'
                else 'varchar'
            end
        from cells
        group by name
        order by name
    {% endset %}
    {% set types = {} %}
    {% for name, type in run_query(query).rows %}
        {% do types.update({fromjson(name): type}) %}
    {% endfor %}
    {{ return(types) }}
{% endmacro %}

{% macro _private_columns(rules, known) %}
    {% set names = [] %}
    {% for row in run_query("select to_json(column_name) from " ~ rules ~ " where rule = 'private'").rows %}
        {% do names.append(fromjson(row[0])) %}
    {% endfor %}
    {% for name in names if name not in known %}
        {% do exceptions.raise_compiler_error(
            "CONTRACT lgd.yml, publish.private_columns: `loans` has no column `" ~ name ~ "`, "
            ~ "so nothing was published. Name one of: " ~ known | sort | join(", ") ~ "."
        ) %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}
