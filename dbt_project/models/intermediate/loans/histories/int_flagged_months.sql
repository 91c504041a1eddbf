{{ config(materialized="fresh_view") }}

-- One default flag for each row of the panel (CRR 178).
with months as (
    select
        months.*,
        settings.portfolio_number,
        settings.default_by,
        months.days_past_due >= settings.default_days_past_due as has_default_days,
        {{ is_known("months.month", "settings.requested_as_of") }} as is_known,
        -- CRR 178(2)(d). Days count unless the arrears are known to be immaterial.
        months.past_due_amount is null
        or months.past_due_amount
        > greatest(settings.materiality_absolute, settings.materiality_relative * months.balance) as is_material
    from {{ ref("int_history_months") }} as months
    inner join {{ source("landing", "settings") }} as settings on months.portfolio = settings.portfolio
)

select
    *,
    coalesce(
        closure = 'liquidated'
        or (is_default and default_by is distinct from 'days')
        or (((has_default_days and is_material) or is_foreclosed) and default_by is distinct from 'flag'),
        false
    ) as is_default_month
from months
