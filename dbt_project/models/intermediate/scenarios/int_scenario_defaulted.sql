-- The loss on loans now in default. ELBE moves with the scenario as it stands in the horizon's last year,
-- neither below zero nor further above a total loss.
with loans as (
    select
        years.portfolio,
        years.segment,
        years.scenario,
        years.horizon_months,
        loans.balance,
        loans.written_off,
        loans.elbe,
        case
            when loans.reliability = 'by_rule' then 0
            when years.lgd_source = 'network' then coalesce(network.shift, 0)
            else coalesce(years.regression_shift, 0)
        end as shift
    from {{ ref("int_scenario_years") }} as years
    inner join {{ ref("defaulted_exposures") }} as loans
        on years.portfolio = loans.portfolio and years.segment = loans.segment
    left join {{ ref("int_network_shifts") }} as network
        on
            years.portfolio = network.portfolio and years.scenario = network.scenario
            and years.default_year = network.default_year and loans.months_in_default = network.months_in_default
)

select
    portfolio,
    segment,
    scenario,
    horizon_months,
    {{ complete_sum("balance") }} as exposure,
    {{ complete_sum(expected_loss("(elbe + " ~ bounded_shift("shift", "elbe") ~ ")", "balance", "written_off")) }}
        as expected_loss
from loans
group by portfolio, segment, scenario, horizon_months
