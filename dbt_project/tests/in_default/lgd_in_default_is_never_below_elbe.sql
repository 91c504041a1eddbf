-- Paragraph 193.
with figures as (
    select portfolio, elbe, lgd_in_default from {{ ref("in_default_curves") }}
    union all
    select portfolio, elbe, lgd_in_default from {{ ref("in_default_curves_by_entity") }}
    union all
    select portfolio, elbe, lgd_in_default from {{ ref("defaulted_exposures") }}
)

select * from figures
where lgd_in_default < elbe - 1e-12 or elbe < 0 or not isfinite(elbe) or not isfinite(lgd_in_default)
