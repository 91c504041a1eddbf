-- Provisions and RWA are those of today's loans by the curves alone, before any model or override.
{%- set bases = {
    "approved": ("loans.curve_elbe", "loans.add_on"),
    "today": ("coalesce(graded.elbe, curves.elbe)", "curves.add_on"),
} %}
with loans as (
    select
        loans.portfolio,
        unnest([loans.segment, '(all)']) as segment,
        loans.balance + loans.written_off as claim,
        {%- for basis, (elbe, add_on) in bases.items() %}
            {{ elbe }} as {{ basis }}_elbe,
            {{ at_least(basis ~ "_elbe + " ~ add_on, "loans.input_floor") }} as {{ basis }}_lgd_in_default,
            {{ expected_loss(basis ~ "_elbe", "loans.balance", "loans.written_off") }} as {{ basis }}_expected_loss,
            {{ risk_weight_in_default(basis ~ "_lgd_in_default", basis ~ "_elbe") }} * claim as {{ basis }}_rwa,
        {%- endfor %}
        claim * coalesce(approved.std_error, 0) as loss_error
    from {{ ref("int_open_episodes") }} as loans
    inner join {{ ref("int_pools") }} as pools
        on loans.portfolio = pools.portfolio and loans.segment = pools.segment and pools.vintage = 'current'
    inner join {{ ref("int_segment_estimates") }} as curves
        on pools.pool_id = curves.pool_id and loans.curve_month = curves.months_in_default
    left join {{ ref("in_default_curves") }} as approved
        on
            loans.portfolio = approved.portfolio and loans.segment = approved.segment
            and loans.curve_month = approved.months_in_default and approved.method = 'eba'
    left join {{ ref("int_grade_curves") }} as graded
        on
            pools.pool_id = graded.pool_id and loans.curve_month = graded.months_in_default
            and loans.grade = graded.grade
),

figures as (
    {%- for name in ("long_run_lgd", "downturn_lgd", "final_lgd") %}
        select
            portfolio,
            segment,
            '{{ name }}' as measure,
            approved.{{ name }} as approved,
            today.{{ name }} as today,
            today.closed_defaults as sample_size,
            approved.std_error
        from {{ ref("long_run_lgd") }} as approved
        inner join {{ ref("int_long_run_lgd") }} as today using (portfolio, segment)
        union all by name
    {%- endfor %}
    {%- for name in ("elbe", "lgd_in_default", "expected_loss", "rwa") %}
        select
            portfolio,
            segment,
            '{{ name }}' as measure,
            {%- for basis in bases %}
                {%- if name in ("elbe", "lgd_in_default") %}
                    {{ complete_sum("claim * " ~ basis ~ "_" ~ name) }} / nullif(sum(claim), 0) as {{ basis }},
                {%- else %}
                    {{ complete_sum(basis ~ "_" ~ name) }} as {{ basis }},
                {%- endif %}
            {%- endfor %}
            count(*) as sample_size,
            sum(loss_error) {{- " / nullif(sum(claim), 0)" if name in ("elbe", "lgd_in_default") }} as std_error
        from loans
        group by portfolio, segment
        union all by name
    {%- endfor %}
    select * from {{ ref("int_mix_drift") }}
    union all by name
    -- A long history's mean is slow to show a year of poor recoveries. This does, once that year lies after approval.
    select
        portfolio,
        tests.segment,
        'recovered_share' as measure,
        tests.expected_value / tests.claim as approved,
        tests.realised_value / tests.claim as today,
        tests.sample_size,
        coalesce(tests.p_value < 0.001, false) as is_clear
    from {{ ref("provision_backtests") }} as tests
    inner join {{ ref("par_conventions") }} as calibration using (portfolio)
    where tests.estimated_at >= calibration.as_of_month
)

select
    portfolios.calibration,
    portfolio,
    figures.segment,
    figures.measure,
    figures.approved,
    figures.today,
    figures.today - figures.approved as change,
    case
        when starts_with(figures.measure, 'mix_') then bounds.max_stability_index
        when figures.measure = 'default_rate'
            then (bounds.max_default_rate_ratio - 1) * least(figures.approved, figures.today)
        when figures.measure = 'expected_loss' then bounds.max_provision_change * figures.approved
        -- RWA is a small difference times 12.5. The two figures that make it are judged instead.
        when figures.measure <> 'rwa' then bounds.max_lgd_change
    end as tolerance,
    cast(figures.sample_size as bigint) as sample_size,
    case
        when figures.sample_size >= portfolios.min_sample_size and tolerance is not null
            then
                -- Margins shrink with every year of data, so a figure that holds them drifts only upwards.
                if(figures.measure in ('final_lgd', 'lgd_in_default'), change, abs(change)) > tolerance + 1e-12
                and coalesce(figures.is_clear, abs(change) > 2 * figures.std_error, true)
    end as has_drifted
from figures
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
cross join {{ source("landing", "drift") }} as bounds
where portfolios.calibration is not null
order by portfolio, figures.segment, figures.measure
