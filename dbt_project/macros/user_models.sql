{# The rows of one input table from users' own staging models, held to that table's contract. #}
{% macro user_model_rows(table) -%}
    {%- set contract = {} -%}
    {%- for column in input_columns(table) if column.meta -%}
        {%- do contract.update({column.name: column}) -%}
    {%- endfor -%}
    select {{ input_select_list(table, {}) }}
    where false
    {%- for portfolio in source_portfolios() if table in portfolio.models %}
        {%- set model_name = portfolio.models[table] -%}
        {%- set relation = _own_relation(portfolio.project, model_name) -%}
        {%- set given, drivers = {"portfolio": "settings.portfolio", "source_file": "'" ~ model_name ~ "'"}, {} -%}
        {%- set columns = adapter.get_columns_in_relation(relation) if execute else [] -%}
        {%- for column in columns if column.name | lower != "portfolio" -%}
            {%- set name, cell = column.name | lower, 'theirs."' ~ column.name | replace('"', '""') ~ '"' -%}
            {%- if name in contract -%}
                {%- do given.update({name: _typed_cell(model_name, contract[name], cell, column.dtype | lower)}) -%}
            {%- elif table != "loans" and not (table == "loan_months" and name in portfolio.monthly_drivers) -%}
                {%- do _breach(
                    model_name,
                    "`" ~ name ~ "` is no column of `" ~ table ~ "`. Drop it, or name it one of: "
                    ~ contract | join(", ") ~ "."
                ) -%}
            {%- endif -%}
            {%- if name not in contract or contract[name].meta.get("is_driver") -%}
                {%- do drivers.update({name: cell}) -%}
            {%- endif -%}
        {%- endfor -%}
        {%- for name, column in contract.items() if columns and column.meta.get("is_required") and name not in given -%}
            {%- set supplied = given | list + portfolio.models | list -%}
            {%- if not column.meta.get("waived_by", []) | select("in", supplied) | list -%}
                {%- do _breach(model_name, "the column `" ~ name ~ "` is missing. Add it.") -%}
            {%- endif -%}
        {%- endfor %}
    union all
    select {{ input_select_list(
        table, dict(given, drivers=text_map(drivers) if drivers or table == "loans" else none)
    ) }}
    from {{ relation }} as theirs
    inner join {{ source("landing", "settings") }} as settings
        on settings.portfolio_number = {{ portfolio.number | int }}
    {%- endfor %}
{%- endmacro %}

{# The product runs apart from the user's project, and then reads the copy that their run has left. #}
{% macro _own_relation(project, model_name) -%}
    {{ return(ref(project, model_name) if project == project_name else handed_over(model_name)) }}
{%- endmacro %}

{# Text is never cast to a number or date here: only its author knows how it is written. #}
{% macro _typed_cell(model_name, column, cell, found) -%}
    {%- set patterns = {
        "varchar": "varchar|enum|uuid|.*int(eger)?$",
        "date": "date|timestamp(_\\w+)?$",
        "integer": ".*int(eger)?$",
        "double": "double|float|decimal|.*int(eger)?$",
        "boolean": "boolean",
    } -%}
    {%- set is_fit = modules.re.match(patterns[column.data_type], found) -%}
    {%- if not is_fit and column.meta.get("is_lenient") and column.data_type == "varchar" -%}
        cast({{ cell }} as varchar)
    {%- elif not is_fit and (column.meta.get("is_driver") or column.meta.get("is_lenient")) -%}
        cast(null as {{ column.data_type }})
    {%- elif not is_fit -%}
        {%- do _breach(
            model_name, "`" ~ column.name ~ "` is " ~ found ~ " where " ~ column.data_type ~ " is due. Cast it."
        ) -%}
    {%- elif column.meta.kind == "month" -%}
        cast(date_trunc('month', cast({{ cell }} as date)) as date)
    {%- elif column.meta.kind == "rate" or column.name == "current_ltv" -%}
        cast({{ cell }} as double)
        / case when settings.{{ "rate" if column.meta.kind == "rate" else "ltv" }}_unit = 'percent' then 100 else 1 end
    {%- else -%}
        cast({{ cell }} as {{ column.data_type }})
    {%- endif -%}
{%- endmacro %}

{% macro _breach(model_name, problem) -%}
    {%- do exceptions.raise_compiler_error("CONTRACT " ~ model_name ~ ".sql: " ~ problem) -%}
{%- endmacro %}
