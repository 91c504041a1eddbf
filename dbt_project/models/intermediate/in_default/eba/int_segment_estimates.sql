with levels as (
    select
        long_run.*,
        case
            when long_run.is_past_limit and conditions.shift is not null then 0
            else {{ bounded_shift("conditions.shift", "long_run.elbe") }}
        end as adjustment,
        long_run.elbe + coalesce(adjustment, 0) as best_estimate,
        bases.basis,
        case
            when long_run.elbe is null then null
            when bases.basis = 'observed' then greatest(downturn.elbe, long_run.elbe)
            else long_run.elbe + {{ capped_add_on("long_run.elbe", "bases.add_on", "pools") }}
        end as downturn_level,
        case when bases.basis = 'observed' then downturn.sample_size end as downturn_sample_size,
        case when long_run.is_past_limit then 0 else coalesce(bases.std_error, 0) end as downturn_error,
        -- One loss has no spread of its own: it takes that of all defaults, or the widest a share can have.
        coalesce(long_run.std_error, at_default.std_error * sqrt(at_default.sample_size), 0.5) as own_error
    from {{ ref("int_segment_curves") }} as long_run
    inner join {{ ref("int_pools") }} as pools using (pool_id)
    inner join {{ ref("int_downturn_bases") }} as bases using (pool_id)
    inner join {{ ref("int_current_conditions") }} as conditions using (pool_id, months_in_default)
    inner join {{ ref("int_segment_curves") }} as at_default
        on long_run.pool_id = at_default.pool_id and at_default.months_in_default = 0
    left join {{ ref("int_window_curves") }} as downturn
        on bases.sample_id = downturn.sample_id and long_run.months_in_default = downturn.months_in_default
),

parts as (
    select
        levels.pool_id,
        levels.months_in_default,
        levels.best_estimate as elbe,
        levels.elbe as elbe_long_run,
        levels.adjustment as current_conditions_adjustment,
        -- Paragraph 189: at least the downturn's level, and what ELBE holds of it is not added twice.
        {{ at_least("levels.downturn_level - levels.best_estimate", 0) }} as downturn_add_on,
        levels.basis as downturn_basis,
        levels.downturn_sample_size,
        -- Paragraphs 42 to 47. The assumed part of a curve has no error of estimate, as its own margin takes all of it.
        pools.margin_a,
        pools.margin_b,
        case
            when levels.elbe is not null
                then
                    pools.margin_c_std_errors * (1 - levels.unresolved_share)
                    * sqrt(power(levels.own_error, 2) + power(levels.downturn_error, 2))
        end as margin_c,
        -- Paragraph 159(f): workouts longer than any seen recover nothing.
        case
            when levels.elbe is not null and levels.unresolved_share = 0 then 0
            else
                levels.unresolved_share
                * {{ at_least("1 - levels.tail_lgd - (levels.best_estimate + downturn_add_on - levels.elbe)", 0) }}
        end as margin_unresolved,
        pools.unexpected_loss as unexpected_loss_add_on,
        levels.sample_size between 1 and least(pools.min_sample_size, levels.portfolio_sample_size) - 1 as is_borrowed,
        case when is_borrowed then levels.portfolio_sample_size else levels.sample_size end as sample_size,
        levels.sample_size as own_sample_size,
        levels.std_error,
        levels.unresolved_share,
        levels.share_in_default
    from levels
    inner join {{ ref("int_pools") }} as pools on levels.pool_id = pools.pool_id
)

select
    parts.*,
    parts.margin_a + parts.margin_b + parts.margin_c + parts.margin_unresolved as margin_of_conservatism,
    parts.downturn_add_on + margin_of_conservatism + parts.unexpected_loss_add_on as add_on,
    {{ curve_reliability("parts", "pools") }} as reliability
from parts
inner join {{ ref("int_pools") }} as pools on parts.pool_id = pools.pool_id
