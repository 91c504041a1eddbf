{{ config(meta={"remedy": "Check the margins, and these pools' flows for extreme values."}) }}

-- Paragraph 193.
with curves as (
    select * from {{ ref("in_default_curves") }}
    union all by name
    select * from {{ ref("in_default_curves_by_entity") }}
)

select portfolio, segment, entity, months_in_default from curves
where
    method = 'eba' and elbe is not null
    and not coalesce(
        abs(elbe + add_on - lgd_in_default) < 1e-9
        and abs(downturn_add_on + margin_of_conservatism + unexpected_loss_add_on - add_on) < 1e-9
        and abs(margin_a + margin_b + margin_c + margin_unresolved - margin_of_conservatism) < 1e-9,
        false
    )
