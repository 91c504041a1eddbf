with portfolios as (
    select * from {{ ref("int_portfolios") }}
),

links as (
    select * from {{ ref("int_scenario_links") }}
),

by_loan as (
    select
        portfolio,
        unnest([
            case when risks.pd_12m is null then 'projection_no_defaults' end,
            case when risks.pd_12m is not null and risks.ecl_lifetime is null then 'ecl_unknown' end,
            case when loans.lacks_rate and loans.interest_rate is not null then 'ecl_rate_borrowed' end,
            case when loans.lacks_conversion then 'conversion_unseen' end,
            case when loans.months_left is null and not loans.is_revolving then 'maturity_unknown' end,
            case loans.schedule_basis
                when 'seen' then 'schedule_seen_' || loans.seen_repayment
                when 'usual' then 'schedule_of_segment'
            end,
            case
                when loans.is_revolving_inferred then if(loans.is_revolving, 'limit_revolves', 'limit_on_term_loan')
            end,
            case
                when
                    not loans.has_seen_balloons and risks.fitted_ecl_lifetime = risks.ecl_lifetime
                    and coalesce(loans.months_to_repay + loans.interest_only_months, 1e6) > 1.25 * loans.months_left + 3
                    and loans.months_left > 0
                    then 'balloons_unseen'
            end,
            case
                when
                    loans.collateral_value is not null and portfolios.collateral_index is null
                    and portfolios.collateral_depreciation = 0
                    then 'collateral_not_indexed'
            end
        ]) as check_name,
        loans.loan_id as example,
        loans.balance as exposure
    from {{ ref("int_projected_loans") }} as loans
    left join {{ ref("int_weighted_risks") }} as risks using (portfolio, loan_id)
    inner join portfolios using (portfolio)
),

used as (
    select distinct portfolio, scenario, is_known from links
),

jumps as (
    select distinct scenario from {{ ref("int_scenario_jumps") }}
),

proxy_links as (
    select * from links
    where has_proxy
),

others as (
    select
        portfolios.portfolio,
        unnest([
            case when not portfolios.has_panel then 'projection_needs_panel' end,
            case
                when
                    {{ months_apart("portfolios.last_panel_month", "portfolios.as_of_month") }}
                    >= portfolios.step_months
                    then 'projection_book_stale'
            end,
            case
                when portfolios.portfolio not in (select paths.portfolio from {{ ref("projected_economy") }} as paths)
                    then 'projection_no_economy'
            end,
            case
                when
                    portfolios.has_panel
                    and portfolios.portfolio not in (select own.portfolio from {{ ref("projection_backtests") }} as own)
                    then 'no_projection_backtest'
            end
        ]) as check_name,
        null as example
    from portfolios

    union all

    select portfolio, 'projection_thin', errors.segment
    from {{ ref("par_ecl_errors") }} as errors
    inner join portfolios using (portfolio)
    where errors.years > 0 and (errors.defaults < portfolios.min_sample_size or errors.years < 3)

    union all

    select distinct
        portfolio,
        unnest([
            case when not links.is_known then 'scenario_no_link' end,
            case
                when links.is_known and not links.moves_defaults and portfolios.has_panel
                    then 'scenario_misses_defaults'
            end,
            case when links.is_known and not links.moves_lgd then 'scenario_misses_lgd' end,
            case when links.is_extrapolated then 'scenario_extrapolates' end
        ]),
        links.scenario || case when links.is_known then ': ' || links.segment else '' end
    from links
    inner join portfolios using (portfolio)
    where links.scenario <> 'base' and not links.has_own_estimates

    union all

    select
        portfolios.portfolio,
        unnest([
            case when used.scenario is null and jumps.scenario is null then 'scenario_not_applied' end,
            case when weights.weight > 0 and not coalesce(used.is_known, false) then 'ecl_lacks_scenario' end
        ]),
        scenarios.scenario
    from portfolios
    cross join {{ source("landing", "scenarios") }} as scenarios
    inner join {{ source("landing", "scenario_weights") }} as weights on scenarios.scenario = weights.scenario
    left join used on portfolios.portfolio = used.portfolio and scenarios.scenario = used.scenario
    left join jumps on scenarios.scenario = jumps.scenario

    union all

    select portfolio, 'scenario_misses_defaulted', scenario || ': ' || segment
    from {{ ref("int_defaulted_by_scenario") }}
    where scenario <> 'base' and elbe is not null and not is_own
    group by portfolio, segment, scenario
    having not bool_or(is_moved)

    union all

    select
        portfolio,
        'provisions_off_cycle',
        format('{}: {:+.0f}%', segment, 100 * (sum(elbe * balance) / sum(modelled_lgd * balance) - 1))
    from {{ ref("int_defaulted_by_scenario") }}
    where scenario = 'base' and modelled_lgd is not null and not is_own
    group by portfolio, segment
    having
        count(*) >= 30
        and abs(sum((elbe - modelled_lgd) * balance)) > 0.1 * sum(modelled_lgd * balance) + 0.01 * sum(balance)

    union all

    select distinct
        portfolio,
        unnest([if(is_simplified, 'fit_simplified', null), if(is_earlier, 'calibration_of_earlier_release', null)]),
        segment
    from links

    union all

    select portfolio, 'cycle_proxy_unused', portfolios.cycle_proxy
    from portfolios
    anti join proxy_links using (portfolio)
    where portfolios.cycle_proxy is not null and portfolios.calibration is null

    union all

    select
        portfolio,
        'mass_exit',
        format('{}, {:d}-{:02d}: {} loans', segment, (month_number + 1) // 12, (month_number + 1) % 12 + 1, vanished)
    from {{ ref("int_mass_exits") }}
),

unstaged as (
    select
        portfolio,
        unnest([
            if(is_deferred and is_deferral_unset, 'deferral_unstaged', null),
            if(has_undated_restructuring and is_restructuring_unset, 'restructuring_undated', null)
        ]) as check_name,
        loan_id,
        balance
    from {{ ref("int_staged_loans") }}
)

select * from by_loan
where check_name is not null

union all

select *, null from others
where check_name is not null
union all
select * from {{ ref("int_findings_own_estimates") }}
union all
select * from {{ ref("int_findings_scenario_order") }}
union all
select * from {{ ref("int_findings_own_error") }}
union all
select * from {{ ref("int_findings_unseen") }}
union all
select * from {{ ref("int_findings_accounts") }}
union all
select *, null from ({{ python_output(ref("simulate_losses"), "findings") }})
union all
select * from unstaged
where check_name is not null
