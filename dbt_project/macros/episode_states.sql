{#
    What is known of each loan in each month of its default (paragraphs 176 and 177).
    `wanted` is a condition on `episodes`. A filter from outside would come after the windows and as-of joins.
#}
{% macro episode_states(wanted="true") -%}
    with caps as (
        select episodes.portfolio, max(months.days_past_due) as days_past_due
        from {{ ref("int_episode_months") }} as months
        inner join {{ ref("int_episodes") }} as episodes on months.episode_id = episodes.episode_id
        group by episodes.portfolio
    ),

    months as (
        select
            months.*,
            episodes.portfolio,
            episodes.loan_number,
            episodes.ead,
            episodes.default_number + months.months_in_default as month_number,
            portfolios.collateral_index,
            portfolios.collateral_depreciation,
            greatest(portfolios.step_months, 3) as lately,
            -- Arrears that stand at the file's highest value have only reached its cap.
            months.days_past_due < caps.days_past_due
            and months.days_past_due <= lag(months.days_past_due ignore nulls) over (
                partition by months.episode_id order by months.months_in_default
            ) as holds_arrears
        from {{ ref("int_episode_months") }} as months
        inner join {{ ref("int_episodes") }} as episodes on months.episode_id = episodes.episode_id
        inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
        inner join caps on episodes.portfolio = caps.portfolio
        where {{ wanted }}
    ),

    payments as (
        select episode_id, months_in_default, sum(amount) as amount
        from {{ ref("int_episode_flows") }}
        where kind = 'recovery' and months_in_default > 0
        group by episode_id, months_in_default
    ),

    valuations as (
        select loan_number, month_number, collateral_value from {{ ref("int_default_valuations") }}
        where collateral_value is not null
    ),

    valued as (
        select
            months.*,
            max(case when months.holds_arrears or payments.amount > 0 then months_in_default end)
                over (partition by episode_id order by months_in_default) as last_paying_age,
            coalesce(valuations.collateral_value, loans.collateral_value) as collateral_value,
            coalesce(valuations.month_number, {{ month_number("loans.origination_date") }}) as valued_number,
            monthly.drivers
        from months
        left join payments using (episode_id, months_in_default)
        inner join {{ ref("int_defaulted_loans") }} as loans on months.loan_number = loans.loan_number
        asof left join valuations
            on months.loan_number = valuations.loan_number and months.month_number >= valuations.month_number
        asof left join {{ ref("int_default_valuations") }} as monthly
            on months.loan_number = monthly.loan_number and months.month_number >= monthly.month_number
    )

    select
        valued.episode_id,
        valued.months_in_default,
        valued.portfolio,
        valued.days_past_due,
        coalesce(valued.months_in_default - valued.last_paying_age < valued.lately, false) as is_paying,
        valued.discounted_so_far / nullif(valued.ead, 0) as recovered_share,
        valued.balance / nullif(valued.collateral_value * {{ collateral_change("valued", "valued") }}, 0)
            as current_ltv,
        valued.collateral_value,
        valued.drivers
    from valued
    {{ join_collateral_prices("valued", "valued") }}
{%- endmacro %}
