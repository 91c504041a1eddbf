with loans as (
    select * replace (unnest([segment, '(all)']) as segment), balance + written_off as claim
    from {{ ref("defaulted_exposures") }}
)

select
    portfolio,
    segment,
    as_of_month,
    count(*) as loans,
    {{ complete_sum("balance") }} as balance,
    {{ complete_sum("expected_loss") }} as expected_loss,
    {{ complete_sum("rwa") }} as rwa,
    {{ complete_sum("claim * elbe") }} / nullif(sum(claim), 0) as elbe,
    {{ complete_sum("claim * lgd_in_default") }} / nullif(sum(claim), 0) as lgd_in_default,
    {{ complete_sum("written_off") }} as written_off
from loans
group by portfolio, segment, as_of_month
order by portfolio, segment
