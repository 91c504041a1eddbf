{#
    The one switch between estimation and application. It gives the rows of `estimated` or, under a calibration, those
    that this model had when it was approved. A column that is newer than the calibration is null.
#}
{% macro approved_or(estimated) -%}
    {%- set types = {} -%}
    {%- for column in model.columns.values() if execute %}{% do types.update({column.name: column.data_type}) %}{% endfor -%}
    select {% for name in types %}"{{ name }}"{{ ", " if not loop.last }}{% else %}1{% endfor %}
    from {{ estimated }}
    where not exists (select 1 from {{ source("landing", "calibration") }})
    union all
    select unnest(from_json(cells, '{{ tojson(types) }}'))
    from {{ source("landing", "approved_rows") }}
    where model = '{{ model.name }}'
{%- endmacro %}

{# The refusal of a book that the approved parameters do not describe. #}
{% macro misfit(portfolio, problem) -%}
    'portfolio `' || {{ portfolio }} || '`: ' || {{ problem }} || '. The calibration cannot be applied. Mend the '
    || 'input or, if it is right, run `lgd preview --recalibrate` and approve that run under a new name.'
{%- endmacro %}

{#
    For each portfolio, the latest earlier month in `kept`, and what has become of the parameters since: `estimated` in
    both months, `kept` by one calibration, or `replaced`. The run that was approved had the calibration's parameters
    before they had a name.
#}
{% macro month_before(kept) -%}
    select
        portfolios.portfolio,
        max(kept.as_of_month) as from_month,
        portfolios.as_of_month as to_month,
        arg_max_null(kept.calibration, kept.as_of_month) as old_calibration,
        case
            when old_calibration is null and applied.name is null then 'estimated'
            when old_calibration = applied.name or arg_max(kept.run_id, kept.as_of_month) = applied.run_id then 'kept'
            else 'replaced'
        end as parameters
    from {{ ref("int_portfolios") }} as portfolios
    inner join {{ kept }} as kept on portfolios.portfolio = kept.portfolio and portfolios.as_of_month > kept.as_of_month
    left join {{ source("landing", "calibration") }} as applied on true
    group by portfolios.portfolio, portfolios.as_of_month, applied.name, applied.run_id
{%- endmacro %}
