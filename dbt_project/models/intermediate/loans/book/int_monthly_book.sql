-- Where `obligor_id` is not null, its loans count as one.
{%- set groups = {
    "defaulted": "is_default_month",
    "cohort": "was_current",
    "cohort_defaulted": "was_current and is_default_month",
    "current": "is_current",
    "current_defaulting": "will_default",
    "performing": "is_performing",
    "performing_defaulting": "will_start_episode",
} %}
{%- set sums = {
    "loans": "1",
    "balance": "greatest(balance, 0)",
    "unknown_balances": "case when balance is null then 1 else 0 end",
    "unknown_performing_balances": "case when is_performing and balance is null then 1 else 0 end",
    "late_before_loans": "case when not was_current then 1 else 0 end",
    "non_defaulted_loans": "case when not is_in_default then 1 else 0 end",
    "non_defaulted_defaulting_loans": "case when not is_in_default and defaults_within_a_year then 1 else 0 end",
} %}
{%- for name, condition in groups.items() %}
    {%- do sums.update({
        name ~ "_loans": "case when " ~ condition ~ " then 1 else 0 end",
        name ~ "_balance": "case when " ~ condition ~ " then greatest(balance, 0) else 0 end",
    }) %}
{%- endfor %}
{%- set obligor_counts = {
    "cohort": "cohort_loans > 0 and late_before_loans = 0",
    "cohort_defaulted": "cohort_loans > 0 and late_before_loans = 0 and defaulted_loans > 0",
    "current": "current_loans = loans",
    "current_defaulting": "current_loans = loans and current_defaulting_loans > 0",
    "non_defaulted": "non_defaulted_loans = loans",
    "non_defaulted_defaulting": "non_defaulted_loans = loans and obligor_defaults.is_coming",
} %}
with cells as (
    select
        portfolio,
        segment,
        entity,
        obligor_id,
        {%- for name, value in sums.items() %}
            sum({{ value }}) as {{ name }},
        {%- endfor %}
        month_number
    from {{ ref("int_book_months") }}
    group by portfolio, segment, entity, obligor_id, month_number
),

levels as (
    select {{ each_number(0, 2) }} as level
),

pools as (
    select
        cells.portfolio,
        case when levels.level = 1 then cells.segment else '(all)' end as pool_segment,
        case when levels.level = 2 then cells.entity else '(all)' end as pool_entity,
        cells.obligor_id,
        {%- for name in sums %}
            sum(cells.{{ name }}) as {{ name }},
        {%- endfor %}
        cells.month_number
    from cells
    cross join levels
    group by cells.portfolio, pool_segment, pool_entity, cells.obligor_id, cells.month_number
),

-- Paragraph 73(b): an obligor's default counts even on a loan that it did not have a year before.
obligor_defaults as (
    select distinct portfolio, obligor_id, month_number, true as is_coming
    from {{ ref("int_default_outlooks") }}
    where obligor_id is not null and months_to_default is not null
)

select
    portfolio,
    pools.pool_segment as segment,
    pools.pool_entity as entity,
    {%- for name, condition in obligor_counts.items() %}
        sum(case when obligor_id is null then pools.{{ name }}_loans when {{ condition }} then 1 else 0 end)
            as {{ name }}_count,
    {%- endfor %}
    {%- for name in sums if not name.endswith("_loans") or name == "performing_loans" %}
        sum(pools.{{ name }}) as {{ name }},
    {%- endfor %}
    month_number
from pools
left join obligor_defaults using (portfolio, obligor_id, month_number)
group by portfolio, pools.pool_segment, pools.pool_entity, month_number
