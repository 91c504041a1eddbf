with banded as (
    select
        counts.portfolio,
        '(all)' as segment,
        'segment' as dimension,
        counts.segment as band,
        counts.loans_now as loan_count
    from {{ ref("int_book_counts") }} as counts

    {%- for band, loans in (("defaulted", "defaulted_since"), ("did not", "loans_a_year_before - defaulted_since")) %}

        union all

        select portfolio, unnest([segment, '(all)']), 'last_year', '{{ band }}', {{ loans }}
        from {{ ref("int_book_counts") }}
    {%- endfor %}

    union all

    select
        portfolio,
        unnest([segment, '(all)']),
        'age',
        case
            when months_in_default < 6 then '0 to 5'
            when months_in_default < 12 then '6 to 11'
            when months_in_default < 24 then '12 to 23'
            else '24 or more'
        end,
        1
    from {{ ref("int_open_episodes") }}

    union all

    select portfolio, unnest([segment, '(all)']), 'grade', grade, 1 from {{ ref("int_open_episodes") }}
    where grade is not null
)

select portfolio, segment, dimension, band, cast(sum(loan_count) as bigint) as loans
from banded
where loan_count > 0
group by portfolio, segment, dimension, band
