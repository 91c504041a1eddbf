-- With `provision_model`, each loan's ELBE by that model, if it has beaten the mean on loans that it did not see.
-- Paragraph 161: it is scaled so that a segment's loans have the mean ELBE that its curves give them.
{%- if env_var("LGD_PROVISION_MODEL", "true") == "true" %}
    with proven as (
        select portfolio from {{ ref("lgd_model_scores") }} as scores
        inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
        where portfolios.provision_model = scores.model and scores.split = 'test' and scores.beats_mean
    ),

    predicted as (
        select
            loans.episode_id,
            loans.pool_id,
            loans.curve_elbe,
            greatest(predictions.multistate_residual_lgd, 0) as elbe
        from {{ ref("int_open_episodes") }} as loans
        inner join proven using (portfolio)
        inner join {{ ref("lgd_residual_predictions") }} as predictions using (portfolio, loan_id, episode_number)
        where loans.reliability not in ('by_rule', 'unknown') and predictions.multistate_residual_lgd is not null
    ),

    scaled as (
        select *, elbe * sum(curve_elbe) over segment / nullif(sum(elbe) over segment, 0) as scaled_elbe
        from predicted
        window segment as (partition by pool_id)
    )

    select episode_id, {{ at_most("scaled_elbe", "greatest(elbe, curve_elbe, 1)") }} as elbe from scaled
{%- else %}
    -- No portfolio asks for it, so this part does not wait for the loan-level models.
    select cast(null as integer) as episode_id, cast(null as double) as elbe
    where false
{%- endif %}
