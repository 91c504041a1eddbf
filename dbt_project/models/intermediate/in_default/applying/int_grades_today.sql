-- The grade of each loan that is in default now.
with known as (
    {{ grade_values(ref("int_defaults_today")) }}
)

{{ grades_of("known") }}
