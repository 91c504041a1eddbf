with known as (
    {{ grade_values(ref("int_defaults_today")) }}
)

{{ grades_of("known") }}
