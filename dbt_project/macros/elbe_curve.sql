{#
    The mean residual LGD of the episodes still in default at each month (paragraph 182), for each
    pool of `members`, which has the columns of int_pool_episodes.

    Resolved workouts alone would give too low a mean, as quick cures resolve first. So each is weighed
    by the Kaplan-Meier probability of resolving at its age, shared among those that did: the inverse
    of its probability of not being censored first. The probability that is left over belongs to
    workouts longer than any seen, and takes the mean LGD of liquidations.
#}
{% macro elbe_curve(members) -%}
    with exits as (
        select
            pool_id,
            age,
            count(*) filter (where is_resolved) as resolved,
            sum(count(*)) over (partition by pool_id order by age desc) as at_risk
        from {{ members }}
        group by pool_id, age
    ),

    weights as (
        select
            pool_id,
            age,
            coalesce(product(1 - resolved / at_risk) over (
                partition by pool_id order by age rows between unbounded preceding and 1 preceding
            ), 1) / at_risk as weight
        from exits
    ),

    tails as (
        select pool_id, product(1 - resolved / at_risk) as tail_weight
        from exits
        group by pool_id
    ),

    liquidations as (
        select pool_id, avg(greatest(0, {{ loss_rate("ead", "discounted_recoveries", "drawn") }})) as liquidation_lgd
        from {{ members }}
        where is_liquidated
        group by pool_id
    ),

    -- Paragraph 160: each loss is floored at zero.
    residuals as (
        select
            members.pool_id,
            months.months_in_default,
            weights.weight,
            greatest(0, {{ loss_rate(
                "months.discounted_claim", "members.discounted_recoveries - months.discounted_so_far", "members.drawn - months.drawn_so_far"
            ) }}) as lgd
        from {{ members }} as members
        inner join weights using (pool_id, age)
        inner join {{ ref("int_episode_months") }} as months using (episode_id)
        where members.is_resolved and months.discounted_claim > 0 and months.months_in_default < members.max_workout_months
    ),

    cells as (
        select
            pool_id,
            months_in_default,
            count(*) as sample_size,
            sum(weight) as weight,
            weighted_avg(lgd, weight) as mean_lgd,
            sum(weight * weight) as weight_squares,
            weighted_avg(lgd, weight * weight) as lgd_by_squares,
            weighted_avg(lgd * lgd, weight * weight) as lgd_squared_by_squares
        from residuals
        group by pool_id, months_in_default
    ),

    grid as (
        select
            pool_id,
            coalesce(tails.tail_weight, 1) as tail_weight,
            coalesce(pools.unresolved_lgd, liquidations.liquidation_lgd, fallbacks.liquidation_lgd) as tail_lgd,
            {{ each_number(0, "pools.max_workout_months") }} as months_in_default
        from {{ ref("int_pools") }} as pools
        inner join {{ ref("int_pool_liquidations") }} as fallbacks using (pool_id)
        left join tails using (pool_id)
        left join liquidations using (pool_id)
    )

    select
        pool_id,
        months_in_default,
        coalesce(cells.sample_size, 0) as sample_size,
        coalesce(grid.tail_weight / (grid.tail_weight + cells.weight), 1) as unresolved_share,
        case
            when cells.weight is null then grid.tail_lgd
            when grid.tail_weight = 0 then cells.mean_lgd
            else (1 - unresolved_share) * cells.mean_lgd + unresolved_share * grid.tail_lgd
        end as elbe,
        -- With equal weights this is the usual standard deviation over the root of the count.
        case when cells.sample_size > 1 then
            sqrt(
                greatest(0, lgd_squared_by_squares - 2 * mean_lgd * lgd_by_squares + mean_lgd * mean_lgd)
                * weight_squares * cells.sample_size / (cells.sample_size - 1)
            ) / cells.weight
        end as std_error
    from grid
    left join cells using (pool_id, months_in_default)
{%- endmacro %}
