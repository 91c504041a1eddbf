{#
    The share of outstanding exposure that sets of episodes recover each month.

    `members` has `keys`, episode_id and max_workout_months. There is a row for each set and each
    month from 0 to that limit. `kept_share` is one minus the hazard, and null in a month in which
    no observed episode has anything outstanding.
#}
{% macro recovery_hazards(members, keys) -%}
    with sets as (
        select {{ keys }}, {{ each_number(0, "any_value(max_workout_months)") }} as months_in_default
        from {{ members }}
        group by {{ keys }}
    ),

    steps as (
        select
            {{ keys }},
            months_in_default,
            sum(recovered) as recovered,
            sum(censored) as censored,
            count(censored) as episodes_leaving
        from {{ members }}
        inner join {{ ref("int_recovery_steps") }} using (episode_id)
        group by all
    ),

    -- Each unit of exposure is recovered or censored once, so what is at risk is all that does so later.
    at_risk as (
        select
            {{ keys }},
            months_in_default,
            coalesce(recovered, 0) as recovered,
            sum(coalesce(recovered, 0) + coalesce(censored, 0)) over later as outstanding,
            sum(coalesce(recovered, 0) + coalesce(censored, 0)) over (partition by {{ keys }}) as ead,
            cast(sum(coalesce(episodes_leaving, 0)) over later as bigint) as episodes_observed
        from sets
        left join steps using ({{ keys }}, months_in_default)
        window later as (partition by {{ keys }} order by months_in_default desc)
    )

    select
        *,
        case when outstanding > 1e-9 * ead then greatest(0, 1 - recovered / outstanding) end as kept_share
    from at_risk
{%- endmacro %}

{#
    ELBE of method `mai` for sets of episodes: S(K) / S(t), the product of the shares kept after t.
    `keys` must include portfolio. Months that a set has not reached take the portfolio's hazards.
#}
{% macro mai_elbe(members, keys) -%}
    with hazards as (
        {{ recovery_hazards(members, keys) }}
    ),

    completed as (
        select
            hazards.* replace (coalesce(hazards.kept_share, pooled.kept_share, 1) as kept_share),
            coalesce(hazards.kept_share, 1) as observed_kept_share
        from hazards
        inner join {{ ref("int_pooled_hazards") }} as pooled using (portfolio, months_in_default)
    ),

    products as (
        select
            {{ keys }},
            months_in_default,
            episodes_observed,
            max(episodes_observed) over (partition by {{ keys }}) as episodes,
            product(kept_share) over (partition by {{ keys }} order by months_in_default) as unrecovered_share,
            coalesce(product(kept_share) over later, 1) as loss_share,
            coalesce(product(observed_kept_share) over later, 1) as observed_loss_share
        from completed
        window later as (
            partition by {{ keys }} order by months_in_default desc rows between unbounded preceding and 1 preceding
        )
    )

    select
        {{ keys }},
        months_in_default,
        episodes,
        episodes_observed,
        -- A set with nothing left outstanding has no loss rate.
        case when unrecovered_share > 1e-9 then least(loss_share, 1) end as elbe,
        case
            when episodes_observed = 0 then 1
            when loss_share >= 1 - 1e-12 then 0
            else least(greatest((observed_loss_share - loss_share) / (1 - loss_share), 0), 1)
        end as projected_share
    from products
{%- endmacro %}
