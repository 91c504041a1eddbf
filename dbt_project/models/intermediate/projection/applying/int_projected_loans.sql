with exposure_rates as (
    select rates.*, applied.origin_number
    from {{ ref("par_exposure_rates") }} as rates
    inner join {{ ref("int_applied_parameters") }} as applied on rates.portfolio = applied.portfolio
),

book as (
    select loans.* replace ({{ drivers_named("loans.drivers", "applied.driver_names") }} as drivers)
    from {{ ref("int_loans_today") }} as loans
    inner join {{ ref("int_applied_parameters") }} as applied on loans.portfolio = applied.portfolio
),

prepared as (
    {{ projected_loans("book", "exposure_rates") }}
)

select * from prepared
