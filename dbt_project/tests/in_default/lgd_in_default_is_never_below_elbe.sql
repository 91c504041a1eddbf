{{ config(meta={"remedy": "Check the margins, and these pools' flows for extreme values."}) }}

-- Paragraph 193.
with figures as (
    select portfolio, null as loan_id, segment as pool, elbe, lgd_in_default from {{ ref("in_default_curves") }}
    union all
    select portfolio, null, entity, elbe, lgd_in_default from {{ ref("in_default_curves_by_entity") }}
    union all
    select portfolio, loan_id, segment, elbe, lgd_in_default from {{ ref("defaulted_exposures") }}
)

select * from figures
where lgd_in_default < elbe - 1e-12 or elbe < 0 or not isfinite(elbe) or not isfinite(lgd_in_default)
