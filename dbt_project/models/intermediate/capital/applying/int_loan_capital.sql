-- Each loan's RWA and expected loss, beside its provision. A loan with no class has neither.
with rules as (
    {{ capital_rules() }}
),

-- Where no history gives a default its ELBE, its provision does, and its LGD in-default is the lender's own.
defaulted as (
    select
        portfolio,
        loan_id,
        loans.segment,
        loans.obligor_id,
        loans.exposure_class,
        true as is_in_default,
        loans.balance,
        loans.balance + loans.written_off as ead,
        1 as pd,
        exposures.risk_weight is null and own.lgd is not null as is_own,
        if(is_own, 'own', 'segment') as lgd_source,
        coalesce(exposures.elbe, (losses.ecl + loans.written_off) / nullif(loans.balance + loans.written_off, 0))
            as best_estimate,
        if(is_own, greatest(own.lgd, best_estimate, exposures.input_floor), exposures.lgd_in_default) as lgd_in_default,
        exposures.input_floor as lgd_floor,
        if(
            is_own,
            {{ risk_weight_in_default("greatest(own.lgd, exposures.input_floor)", "best_estimate") }},
            exposures.risk_weight
        ) as risk_weight,
        if(is_own, coalesce(exposures.expected_loss, losses.ecl), exposures.expected_loss) as expected_loss,
        loans.written_off,
        loans.months_in_default,
        least(loans.origination_date, loans.default_month) as made_by,
        loans.secured_by,
        loans.secured_share
    from {{ ref("int_open_episodes") }} as loans
    inner join {{ ref("defaulted_exposures") }} as exposures using (portfolio, loan_id)
    inner join {{ ref("expected_credit_losses") }} as losses using (portfolio, loan_id)
    left join {{ ref("int_own_capital") }} as own using (portfolio, loan_id)
    where {{ has_part("capital") }}
),

loans as (
    select * exclude (loan_key, lacks_factor, maturity_b), false as is_in_default, pd * lgd * ead as expected_loss
    from {{ ref("int_performing_capital") }}
    union all by name
    select * exclude (is_own, best_estimate, lgd_in_default), lgd_in_default as lgd from defaulted
),

-- CRR 501. What an obligor owes counts its defaults, and its home loans only if it has nothing else.
owing as (
    select
        *,
        coalesce(
            nullif(sum(if(exposure_class = 'mortgage', 0, balance)) over of_obligor, 0), sum(balance) over of_obligor
        ) as obligor_balance
    from loans
    window of_obligor as (partition by portfolio, obligor_id, if(obligor_id is null, loan_id, null))
),

-- Amounts in different currencies are never added. A portfolio that names none is taken to be in the others' one.
common as (
    select if(count(distinct currency) = 1, min(currency), null) as only_currency
    from {{ ref("int_reporting_currencies") }}
)

select
    portfolio,
    loan_id,
    loans.* exclude (portfolio, loan_id, risk_weight, expected_loss),  -- noqa: RF02
    losses.entity,
    losses.as_of_month,
    losses.ecl as provision,
    coalesce(books.currency, common.only_currency) as currency,
    case
        when not loans.is_in_default and loans.sales_in_euros <= rules.largest_sales
            then
                rules.sme_upper_factor + (rules.sme_lower_factor - rules.sme_upper_factor)
                * least(rules.sme_threshold * portfolios.eur_rate / nullif(loans.obligor_balance, 0), 1)
        else 1
    end as sme_factor,
    case when loans.exposure_class is not null then loans.risk_weight end as risk_weight,
    case when loans.exposure_class is not null then loans.risk_weight * loans.ead * sme_factor end as rwa,
    case when loans.exposure_class is not null then loans.expected_loss end as expected_loss
from owing as loans
inner join {{ ref("expected_credit_losses") }} as losses using (portfolio, loan_id)
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
inner join {{ ref("int_reporting_currencies") }} as books using (portfolio)
cross join rules
cross join common
