-- Expected credit loss discounts at the contract rate, and leaves out indirect costs. This is what closed workouts
-- recovered on that basis, from each age on, over what they recovered on the portfolio's own.
with episodes as (
    select episodes.*, coalesce(episodes.contract_rate, episodes.discount_rate) as own_rate
    from {{ ref("int_episode_losses") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    where
        episodes.realised_lgd is not null and portfolios.calibration is null
        and (portfolios.discount_method <> 'contract' or portfolios.indirect_cost_rate > 0)
),

flows as (
    select
        episode_id,
        {%- for name, counted in (("from_here", "flows.origin <> 'indirect_cost'"), ("with_costs", "true")) %}
            sum(sum(
                if({{ counted }}, flows.amount, 0)
                * {{ discount_factor("episodes.own_rate", "flows.months_in_default") }}
            )) over (
                partition by episode_id order by flows.months_in_default desc
            ) as {{ name }},
        {%- endfor %}
        flows.months_in_default
    from {{ ref("int_episode_flows") }} as flows
    inner join episodes using (episode_id)
    group by episode_id, flows.months_in_default
),

residuals as (
    select
        episodes.portfolio,
        episodes.segment,
        months.months_in_default,
        months.balance + months.written_off as claim,
        least(1 - months.residual_lgd, 1) as recovered,
        {{ discount_factor("episodes.own_rate", "months.months_in_default") }} as factor,
        least(coalesce(flows.from_here, 0) / factor / claim, 1) as recovered_at_contract,
        least(coalesce(flows.with_costs, 0) / factor / claim, 1) as recovered_with_costs
    from {{ ref("int_episode_months") }} as months
    inner join episodes on months.episode_id = episodes.episode_id
    asof left join flows on months.episode_id = flows.episode_id and months.months_in_default < flows.months_in_default
    where months.residual_lgd is not null and episodes.duration_months > 0
),

estimated as (
    select
        portfolio,
        segment,
        months_in_default,
        sum(claim * recovered_at_contract) / sum(claim * recovered) as recovery_ratio,
        sum(claim * recovered_with_costs) / sum(claim * recovered) as ratio_with_costs
    from residuals
    group by portfolio, segment, months_in_default
    -- Near no recovery, a ratio is noise.
    having sum(claim * recovered) > 0.01 * sum(claim)
    order by portfolio, segment, months_in_default
)

{{ approved_or("estimated") }}
