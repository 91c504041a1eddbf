with estimated as (
    select * from ({{ python_output(ref("fit_projection"), "parameters") }})
    where is_today
)

{{ approved_or("estimated") }}
