with states as (
    {{ macro_states(ref("int_macro_as_monthly")) }}
)

select series, kind, direction, {{ month_number("period") }} as month_number, state from states
