{%- set unemployment = ["x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8"] %}
with base as (
    {{ python_output(ref("fit_elbe_network"), "base") }}
),

ranges as (
    select
        portfolio,
        entity,
        scenario,
        default_year,
        list_bool_or([
            {%- for name in unemployment %}
                {{ name }} < min({{ name }}) filter (where scenario is null) over book - 1e-9,
                {{ name }} > max({{ name }}) filter (where scenario is null) over book + 1e-9{{ "," if not loop.last }}
            {%- endfor %}
        ]) as is_extrapolated
    from {{ ref("int_network_inputs") }}
    window book as (partition by portfolio)
)

select
    portfolio,
    entity,
    scenario,
    default_year,
    months_in_default,
    case when moves.shift is not null then least(greatest(base.elbe + moves.shift, 0), 1) end as elbe,
    ranges.is_extrapolated
from base
inner join {{ ref("int_network_moves") }} as moves using (portfolio, entity, default_year, months_in_default)
inner join ranges using (portfolio, entity, scenario, default_year)
order by all
