with entries as (
    select
        portfolio,
        loan_id,
        episode_number,
        unnest(map_keys(drivers)) as driver,
        unnest(map_values(drivers)) as value
    from {{ ref("int_default_drivers") }}
)

select
    *,
    -- One word or one leading zero makes the whole column a set of codes.
    case
        when
            bool_and(regexp_full_match(value, '-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?'))
                over (partition by portfolio, driver)
            then try_cast(value as double)
    end as numeric_value
from entries
order by portfolio, loan_id, episode_number, driver
