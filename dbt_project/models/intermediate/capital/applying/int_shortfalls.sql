-- CRR 159: each entity's provisions against its expected loss, in the performing pool and in that of defaults.
-- An excess on defaults may not cover a shortfall on the others.
{%- set performing = "not is_in_default and exposure_class is not null" %}
{%- set defaulted = "is_in_default and exposure_class is not null" %}
with pools as (
    select
        entity,
        currency,
        {{ complete_sum("if(" ~ performing ~ ", provision - expected_loss, 0)") }} as performing_surplus,
        {{ complete_sum("if(" ~ performing ~ ", expected_loss, 0)") }} as performing_expected_loss,
        {{ complete_sum("if(" ~ defaulted ~ ", provision - expected_loss, 0)") }} as defaulted_surplus,
        {{ complete_sum("if(" ~ defaulted ~ ", expected_loss, 0)") }} as defaulted_expected_loss
    from {{ ref("int_loan_capital") }}
    group by entity, currency
)

select
    *,
    performing_surplus < 0 and defaulted_surplus > 0 as is_kept_apart,
    {{ at_least("if(is_kept_apart, 0 - performing_surplus, 0 - performing_surplus - defaulted_surplus)", 0) }}
        as shortfall,
    {{ at_least("if(is_kept_apart, defaulted_surplus, performing_surplus + defaulted_surplus)", 0) }} as excess,
    {{ at_most(at_least("0 - defaulted_surplus", 0), "shortfall") }} as defaulted_shortfall
from pools
