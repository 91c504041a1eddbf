{{ config(meta={"refuses": true}) }}

select
    format(
        '{}: these overrides of `{}` are in force at once. Remove one, or give the later a `start`.',
        string_agg(place, ' and ' order by place), coalesce(loan_id, segment, portfolio)
    ) as message
from {{ ref("int_overrides") }}
where is_in_force and (is_of_defaults or ecl is not null)
group by portfolio, loan_id, segment
having count(*) > 1
