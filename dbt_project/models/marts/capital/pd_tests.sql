{%- set widest = "greatest(from_rank - 1, grades - from_rank) * obligors" %}
with bandwidths as (
    select
        portfolio,
        segment,
        month_number,
        sum(abs(to_rank - from_rank) * obligors) filter (where to_rank > from_rank)
        / nullif(sum({{ widest }}) filter (where to_rank > from_rank), 0) as upper_bandwidth,
        sum(abs(to_rank - from_rank) * obligors) filter (where to_rank < from_rank)
        / nullif(sum({{ widest }}) filter (where to_rank < from_rank), 0) as lower_bandwidth
    from {{ ref("int_rating_moves") }}
    group by all
)

select
    portfolio,
    segment,
    {{ month_from_number("month_number") }} as cohort_month,
    cohorts.obligors,
    cohorts.all_defaults as defaults,
    cohorts.auc,
    cohorts.auc_variance,
    initial.auc as initial_auc,
    {{ normal_cdf("(cohorts.auc - initial.auc) / nullif(sqrt(greatest(cohorts.auc_variance, 0)), 0)") }} as auc_p_value,
    cohorts.coefficient_of_variation,
    1 + ln((power(cohorts.coefficient_of_variation, 2) + 1) / cohorts.grades) / ln(cohorts.grades) as herfindahl_index,
    {{ normal_cdf(
        "sqrt(cohorts.grades - 1) * (initial.coefficient_of_variation - cohorts.coefficient_of_variation)"
        ~ " / nullif(cohorts.coefficient_of_variation * sqrt(0.5 + power(cohorts.coefficient_of_variation, 2)), 0)"
    ) }} as concentration_p_value,
    bandwidths.upper_bandwidth,
    bandwidths.lower_bandwidth
from {{ ref("int_grade_statistics") }} as cohorts
left join {{ ref("par_pd_benchmarks") }} as initial using (portfolio, segment)
left join bandwidths using (portfolio, segment, month_number)
order by portfolio, segment, month_number
