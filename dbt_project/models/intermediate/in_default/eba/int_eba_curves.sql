-- ELBE, and LGD in-default as ELBE plus three parts that are shown apart (paragraph 193).
with adjusted as (
    select
        long_run.*,
        -- The adjustment takes ELBE neither below zero nor further above a total loss.
        case
            when long_run.elbe is null or conditions.shift is null then null
            when long_run.is_past_limit then 0
            else least(greatest(conditions.shift, -long_run.elbe), greatest(1 - long_run.elbe, 0))
        end as adjustment,
        -- One loss has no spread of its own: it takes that of all defaults, or the widest a share can have.
        coalesce(
            long_run.std_error, at_default.std_error * sqrt(at_default.sample_size), 0.5
        ) as margin_std_error
    from {{ ref("int_elbe_long_run") }} as long_run
    inner join {{ ref("int_current_conditions") }} as conditions on long_run.source_pool_id = conditions.pool_id
    inner join {{ ref("int_elbe_long_run") }} as at_default
        on long_run.source_pool_id = at_default.pool_id and at_default.months_in_default = 0
),

parts as (
    select
        adjusted.pool_id,
        adjusted.months_in_default,
        adjusted.elbe as elbe_long_run,
        adjusted.adjustment as current_conditions_adjustment,
        adjusted.elbe + coalesce(adjusted.adjustment, 0) as best_estimate,
        case
            when downturn.add_on is null then {{ fallback_downturn_add_on("best_estimate", "pools") }}
            when adjusted.is_past_limit then 0
            else downturn.add_on
        end as downturn_add_on,
        case
            when downturn.add_on is null then 'fallback'
            when downturn.is_borrowed or adjusted.source_pool_id <> adjusted.pool_id then 'borrowed'
            else 'observed'
        end as downturn_basis,
        case when downturn.add_on is not null then downturn.sample_size end as downturn_sample_size,
        -- Paragraphs 42 to 47.
        pools.margin_a,
        pools.margin_b,
        case when adjusted.elbe is not null then pools.margin_c_std_errors * adjusted.margin_std_error end as margin_c,
        pools.unexpected_loss as unexpected_loss_add_on,
        adjusted.sample_size,
        adjusted.own_sample_size,
        adjusted.std_error,
        adjusted.unresolved_share,
        adjusted.source_pool_id <> adjusted.pool_id and not adjusted.is_past_limit as is_borrowed,
        case
            when adjusted.elbe is null then 'unknown'
            when adjusted.is_past_limit then 'by_rule'
            when adjusted.unresolved_share > 0.1 then 'assumed'
            when adjusted.sample_size < pools.min_sample_size then 'thin'
            when adjusted.source_pool_id <> adjusted.pool_id then 'borrowed'
            else 'adequate'
        end as reliability
    from adjusted
    inner join {{ ref("int_pools") }} as pools on adjusted.pool_id = pools.pool_id
    left join {{ ref("int_elbe_downturn") }} as downturn
        on adjusted.source_pool_id = downturn.pool_id and adjusted.months_in_default = downturn.months_in_default
)

select
    * exclude (best_estimate),
    best_estimate as elbe,
    margin_a + margin_b + margin_c as margin_of_conservatism,
    downturn_add_on + margin_of_conservatism + unexpected_loss_add_on as add_on,
    best_estimate + add_on as lgd_in_default
from parts
