-- A thin cell borrows the shape of its segment's long-run curve.
with samples as (
    select * from {{ ref("int_window_samples") }}
    where is_observed
),

members as (
    select episodes.*, samples.sample_id
    from {{ ref("int_pool_episodes") }} as episodes
    inner join samples on episodes.pool_id = samples.pool_id
    where episodes.default_month between samples.first_month and samples.last_month
),

observed as (
    {{ observed_curves("samples", "members") }}
),

curves as (
    select observed.*, long_run.elbe as shape
    from observed
    inner join {{ ref("int_segment_curves") }} as long_run using (pool_id, months_in_default)
)

{{ levelled_curves("curves") }}
