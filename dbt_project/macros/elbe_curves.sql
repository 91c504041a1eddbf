{#
    The mean residual LGD of the episodes still in default at each month (paragraph 182), for each sample of
    `members`, which has a sample_id and the columns of int_pool_episodes. A sample lies within one segment.

    Resolved workouts alone would give too low a mean, as quick cures resolve first. So each is weighed
    by the Kaplan-Meier probability of resolving at its age, shared among those that did: the inverse
    of its probability of not being censored first. The probability that is left over belongs to
    workouts longer than any seen (paragraph 159). They take the recovery of the sample's liquidations, which
    falls in a line from the age of the segment's longest ended workout to nothing at the limit.
#}
{% macro observed_curves(samples, members) -%}
    with exits as (
        select
            sample_id,
            age,
            count(*) filter (where is_resolved) as resolved,
            sum(count(*)) over (partition by sample_id order by age desc) as at_risk
        from {{ members }}
        group by sample_id, age
    ),

    weights as (
        select
            sample_id,
            age,
            coalesce(product(1 - resolved / at_risk) over (
                partition by sample_id order by age rows between unbounded preceding and 1 preceding
            ), 1) / at_risk as weight
        from exits
    ),

    tails as (
        select sample_id, product(1 - resolved / at_risk) as tail_weight
        from exits
        group by sample_id
    ),

    liquidations as (
        select sample_id, avg(greatest(0, {{ loss_rate("ead", "discounted_recoveries", "drawn") }})) as liquidation_lgd
        from {{ members }}
        where is_liquidated
        group by sample_id
    ),

    residuals as (
        select
            members.sample_id,
            months.months_in_default,
            year(members.default_month) as default_year,
            weights.weight,
            {{ residual_loss("members.discounted_recoveries", "members.drawn") }} as lgd
        from {{ members }} as members
        inner join weights using (sample_id, age)
        inner join {{ ref("int_episode_months") }} as months using (episode_id)
        where members.is_resolved and {{ is_curve_month("members") }}
    ),

    years as (
        select
            sample_id,
            months_in_default,
            count(*) as episodes,
            sum(weight) as weight,
            sum(weight * lgd) as loss,
            sum(weight * weight) as weight_squares,
            sum(weight * weight * lgd) as cross_squares,
            sum(weight * weight * lgd * lgd) as loss_squares,
            sum(sum(weight * lgd)) over cell / sum(sum(weight)) over cell as mean_lgd
        from residuals
        group by sample_id, months_in_default, default_year
        window cell as (partition by sample_id, months_in_default)
    ),

    -- A year's defaults share its economy, so the error is the larger of that by episode and that by year.
    cells as (
        select
            sample_id,
            months_in_default,
            cast(sum(episodes) as bigint) as sample_size,
            sum(weight) as weight,
            any_value(mean_lgd) as mean_lgd,
            sqrt(greatest(
                sum(loss_squares - 2 * mean_lgd * cross_squares + mean_lgd * mean_lgd * weight_squares)
                * sum(episodes) / nullif(sum(episodes) - 1, 0),
                sum(power(loss - mean_lgd * weight, 2)) * count(*) / nullif(count(*) - 1, 0),
                case when sum(episodes) > 1 then 0 end
            )) / sum(weight) as std_error
        from years
        group by sample_id, months_in_default
    ),

    grid as (
        select
            sample_id,
            pool_id,
            pools.max_workout_months,
            pools.min_sample_size,
            pools.unresolved_lgd,
            coalesce(tails.tail_weight, 1) as tail_weight,
            coalesce(liquidations.liquidation_lgd, segments.liquidation_lgd) as liquidation_lgd,
            segments.longest_workout,
            {{ each_number(0, "pools.max_workout_months") }} as months_in_default
        from {{ samples }}
        inner join {{ ref("int_pools") }} as pools using (pool_id)
        inner join {{ ref("int_segment_tails") }} as segments using (pool_id)
        left join tails using (sample_id)
        left join liquidations using (sample_id)
    )

    select
        sample_id,
        grid.pool_id,
        months_in_default,
        grid.min_sample_size,
        months_in_default >= grid.max_workout_months as is_past_limit,
        coalesce(cells.sample_size, 0) as sample_size,
        grid.tail_weight + coalesce(cells.weight, 0) as share_in_default,
        case when is_past_limit then 0 else coalesce(grid.tail_weight / (grid.tail_weight + cells.weight), 1) end
            as unresolved_share,
        coalesce(
            grid.unresolved_lgd,
            1 - (1 - grid.liquidation_lgd) * least(
                1, (grid.max_workout_months - months_in_default)
                / greatest(grid.max_workout_months - grid.longest_workout, 1)
            )
        ) as tail_lgd,
        case
            -- Nothing more is recovered past the longest workout allowed.
            when is_past_limit then 1
            when cells.weight is null then tail_lgd
            when grid.tail_weight = 0 then cells.mean_lgd
            else (1 - unresolved_share) * cells.mean_lgd + unresolved_share * tail_lgd
        end as own_elbe,
        case when is_past_limit then 0 else cells.std_error end as std_error
    from grid
    left join cells using (sample_id, months_in_default)
{%- endmacro %}

{# The loss on the claim of a row of `months`, given the episode's flows in all. Paragraph 160 floors it at zero. #}
{% macro residual_loss(recoveries, drawn) -%}
    {{ at_least(
        loss_rate(
            "months.discounted_claim", recoveries ~ " - months.discounted_so_far", drawn ~ " - months.drawn_so_far"
        ), 0
    ) }}
{%- endmacro %}

{# Paragraph 162: on a small remainder, a small cost is a huge loss, so those months stay out of a curve. #}
{% macro is_sizeable(claim, ead) -%}
    {{ claim }} >= 0.05 * {{ ead }}
{%- endmacro %}

{% macro is_curve_month(episodes) -%}
    months.discounted_claim > 0 and {{ is_sizeable("months.balance + months.written_off", episodes ~ ".ead") }}
    and months.months_in_default < {{ episodes }}.max_workout_months
{%- endmacro %}

{# Paragraphs 158 and 160: an open workout recovers its flows so far, and all but `elbe` of its claim. #}
{% macro completed_recoveries(episodes, elbe) -%}
    ({{ episodes }}.discounted_recoveries
    + case when {{ episodes }}.is_resolved then 0 else {{ episodes }}.discounted_claim * (1 - ({{ elbe }})) end)
{%- endmacro %}

{% macro completed_lgd(episodes, elbe) -%}
    {{ at_least(loss_rate(episodes ~ ".ead", completed_recoveries(episodes, elbe), episodes ~ ".drawn"), 0) }}
{%- endmacro %}

{# A move in ELBE takes it neither below zero nor further above a total loss. #}
{% macro bounded_shift(shift, elbe) -%}
    case
        when {{ shift }} + {{ elbe }} is not null
            then least(greatest({{ shift }}, -({{ elbe }})), greatest(1 - ({{ elbe }}), 0))
    end
{%- endmacro %}

{% macro curve_reliability(curves, pools) -%}
    case
        when {{ curves }}.elbe is null then 'unknown'
        when {{ curves }}.months_in_default >= {{ pools }}.max_workout_months then 'by_rule'
        when {{ curves }}.unresolved_share > 0.1 then 'assumed'
        when {{ curves }}.sample_size < {{ pools }}.min_sample_size then 'thin'
        when {{ curves }}.is_borrowed then 'borrowed'
        else 'adequate'
    end
{%- endmacro %}
