select
    samples.sample_id,
    members.pool_id,
    members.episode_id,
    members.is_resolved,
    curves.elbe,
    {{ completed_lgd("members", "curves.elbe") }} as lgd,
    members.expected_after_closure / (members.ead + members.drawn) as expected_after_closure
from {{ ref("int_pool_episodes") }} as members
inner join {{ ref("int_window_samples") }} as samples on members.pool_id = samples.pool_id
inner join {{ ref("int_window_curves") }} as curves
    on samples.sample_id = curves.sample_id and members.age = curves.months_in_default
where samples.kind <> 'recent' and members.default_month between samples.first_month and samples.last_month
