-- For each month of an episode with write-offs: how much is written off so far, and how much of that has left the
-- panel's balance.
with months as (
    select
        episodes.episode_id,
        episodes.default_number,
        write_offs.amount,
        write_offs.month_number,
        write_offs.left_number,
        {{ each_number(0, "episodes.duration_months") }} as months_in_default
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_write_offs") }} as write_offs on episodes.loan_number = write_offs.loan_number
    where write_offs.month_number between episodes.write_offs_from_number and episodes.end_number
)

select
    episode_id,
    months_in_default,
    sum(case when month_number <= default_number + months_in_default then amount else 0 end) as written_off,
    sum(case when left_number <= default_number + months_in_default then amount else 0 end) as left_the_balance
from months
group by episode_id, months_in_default
