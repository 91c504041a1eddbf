{# The rows of one input table from users' own staging models, held to that table's contract. #}
{% macro user_model_rows(table, required, optional) -%}
    {%- set contract = dict(required, **optional) -%}
    select
        cast(null as varchar) as portfolio,
        cast(null as varchar) as source_file,
        {%- for name, kind in contract.items() %}
        cast(null as {{ kind }}) as "{{ name }}"{{ "," if not loop.last or table == "loans" }}
        {%- endfor %}
        {% if table == "loans" %}cast(null as map(varchar, varchar)) as drivers{% endif %}
    where false
    {%- for portfolio in var("source_portfolios") if table in portfolio.models %}
        {%- set model_name = portfolio.models[table] -%}
        {%- set relation = ref(model_name) -%}
        {%- set settings = source("landing", "settings") -%}
        {%- set given, drivers = {}, {} -%}
        {%- set columns = adapter.get_columns_in_relation(relation) if execute else [] -%}
        {%- for column in columns if column.name | lower != "portfolio" -%}
            {%- set name, cell = column.name | lower, 'theirs."' ~ column.name | replace('"', '""') ~ '"' -%}
            {%- if name in contract -%}
                {%- do _check_type(model_name, name, column.dtype | lower, contract[name]) -%}
                {%- do given.update({name: cell}) -%}
            {%- elif table == "loans" -%}
                {%- do drivers.update({name: cell}) -%}
            {%- else -%}
                {%- do _breach(model_name, "`" ~ name ~ "` is no column of `" ~ table ~ "`. Drop it, or name it one of: " ~ contract | join(", ") ~ ".") -%}
            {%- endif -%}
        {%- endfor -%}
        {%- for name in required if columns and name not in given -%}
            {%- do _breach(model_name, "the column `" ~ name ~ "` is missing. Add it.") -%}
        {%- endfor %}
    union all
    select
        settings.portfolio,
        '{{ model_name }}',
        {%- for name, kind in contract.items() %}
        {%- set cell = given.get(name, "null") %}
        {% if kind == "date" -%}
            cast(date_trunc('month', cast({{ cell }} as date)) as date)
        {%- elif name == "interest_rate" -%}
            cast({{ cell }} as double) / case when settings.rate_unit = 'percent' then 100 else 1 end
        {%- else -%}
            cast({{ cell }} as {{ kind }})
        {%- endif %}{{ "," if not loop.last or table == "loans" }}
        {%- endfor %}
        {% if table == "loans" %}{{ text_map(drivers) }}{% endif %}
    from {{ relation }} as theirs
    inner join {{ settings }} as settings on settings.portfolio_number = {{ portfolio.number | int }}
    {%- endfor %}
{%- endmacro %}

{# Text is never cast to a number or date here: only its author knows how it is written. #}
{% macro _check_type(model_name, name, found, wanted) -%}
    {%- set patterns = {
        "varchar": "varchar|enum|uuid|.*int(eger)?$",
        "date": "date|timestamp(_\\w+)?$",
        "integer": ".*int(eger)?$",
        "double": "double|float|decimal|.*int(eger)?$",
        "boolean": "boolean",
    } -%}
    {%- if not modules.re.match(patterns[wanted], found) -%}
        {%- do _breach(model_name, "`" ~ name ~ "` is " ~ found ~ " where " ~ wanted ~ " is due. Cast it.") -%}
    {%- endif -%}
{%- endmacro %}

{% macro _breach(model_name, problem) -%}
    {%- do exceptions.raise_compiler_error("CONTRACT " ~ model_name ~ ".sql: " ~ problem) -%}
{%- endmacro %}
