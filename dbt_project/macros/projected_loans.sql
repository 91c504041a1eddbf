{#
    The rows of `book` as the projection reads them, in the order of `loan_key`. `exposure_rates` has each segment's
    at each origin. What a loan lacks comes from its segment, or else from its portfolio.
#}
{% macro projected_loans(book, exposure_rates) -%}
    {%- set keys = "portfolio, origin_number, segment" %}
    with whole as (
        select * exclude (segment) from {{ exposure_rates }}
        where segment = '(all)'
    ),

    rates as (
        select {{ keys }}, avg(interest_rate) as interest_rate from {{ book }}
        group by all
    ),

    known as (
        select
            {{ keys }},
            book.* exclude ({{ keys }}, balance, interest_rate),
            {{ at_least("book.balance", 0) }} as balance,
            book.interest_rate is null as lacks_rate,
            coalesce(book.interest_rate, rates.interest_rate, portfolios.discount_number) as interest_rate,
            portfolios.step_months,
            {%- for name in ("kept", "conversion_factor", "usual_repayment", "months_past_maturity", "prepaid_share") %}
                coalesce(own.{{ name }}, whole.{{ name }}) as {{ "run_off_seen" if name == "kept" else name }},
            {%- endfor %}
            whole.balloons_seen is not null as has_seen_balloons
        from {{ book }} as book
        inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
        inner join rates using ({{ keys }})
        left join {{ exposure_rates }} as own using ({{ keys }})
        left join whole using (portfolio, origin_number)
    ),

    -- The contract's terms go first, then the loan's own balances, and then its segment's pattern.
    scheduled as (
        select
            *,
            case when ends_at_date then maturity_number - origin_number end as months_to_date,
            greatest(coalesce(interest_only_number - origin_number, 0), 0) as interest_only_months,
            months_to_date - interest_only_months as months_to_amortise,
            coalesce(repayment, seen_repayment, usual_repayment) = 'linear' as is_linear,
            if(is_linear, 0, coalesce(interest_rate, 0)) as schedule_rate,
            instalment - balance * coalesce(interest_rate, 0) / 12 as principal,
            case
                when is_revolving then 'revolving'
                when repayment = 'bullet' or (months_to_amortise <= 0 and interest_only_months > 0) then 'bullet'
                when principal > 0.001 * instalment or (instalment > 0 and interest_only_months = 0) then 'instalment'
                when balloon_amount > 0 and months_to_amortise > 0 then 'balloon'
                when (repayment is not null or interest_only_months > 0) and months_to_date is not null then 'in full'
                when seen_repayment is not null then 'seen'
                when months_to_date is not null then 'usual'
                else 'run off'
            end as schedule_basis,
            {{ first_principal("balance - balloon_amount", "greatest(months_to_amortise, 1)", "(schedule_rate / 12)") }}
                as principal_before_balloon,
            case schedule_basis
                when 'instalment' then {{ months_to_repay("balance", "principal", "(schedule_rate / 12)") }}
                when 'balloon' then {{ months_to_repay("balance", "principal_before_balloon", "(schedule_rate / 12)") }}
                when 'in full' then months_to_amortise
                when 'seen' then seen_months_to_repay
                when 'usual' then months_to_date + coalesce(months_past_maturity, 0)
            end as implied_months
        from known
    )

    select
        cast(row_number() over (order by {{ keys }}, maturity_number, loan_id) as integer) as loan_key,
        * exclude (months_to_amortise, is_linear, principal, principal_before_balloon, implied_months),
        case when implied_months < 1e4 then greatest(implied_months, 1) end as months_to_repay,
        -- Instalments that repay the loan before its date, or without one, set its end.
        least(months_to_date, ceil(interest_only_months + months_to_repay - 0.05)) as months_left,
        case schedule_basis
            when 'revolving' then 1
            when 'run off' then coalesce(run_off_seen, 1)
            else power(1 - coalesce(prepaid_share, 0), step_months)
        end as kept,
        is_revolving and coalesce(credit_limit > balance, false) and conversion_factor is null as lacks_conversion,
        greatest(credit_limit - balance, 0) * coalesce(conversion_factor, 1) as drawing_at_factor,
        if(is_revolving, drawing_at_factor, 0) as expected_drawing,
        -- These two, and `drawing_at_factor`, serve the parameters of an earlier release.
        case when maturity_number >= month_number then greatest(maturity_number - origin_number, 1) end
            as dated_months_left,
        coalesce(run_off_seen, 1) as run_off
    from scheduled
{%- endmacro %}

{# Only the entries of a map of drivers that `names` lists. #}
{% macro drivers_named(drivers, names) -%}
    map_from_entries(list_filter(map_entries({{ drivers }}), lambda entry: list_contains({{ names }}, entry.key)))
{%- endmacro %}
