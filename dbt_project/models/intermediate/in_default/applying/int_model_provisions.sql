-- A model that no portfolio asks for is not waited for.
{%- set wanted = env_var("LGD_PROVISION_MODELS", "multistate,projection").split(",") %}
with loans as (
    select loans.*, portfolios.provision_model
    from {{ ref("int_open_episodes") }} as loans
    inner join {{ ref("int_portfolios") }} as portfolios on loans.portfolio = portfolios.portfolio
    where loans.reliability not in ('by_rule', 'unknown')
),

{%- if "multistate" in wanted %}

    -- It must have beaten the mean on loans that it did not see. Paragraph 161: it is scaled so that a segment's loans
    -- have the mean ELBE that its curves give them.
    multistate as (
        select
            loans.*,
            greatest(predictions.lgd, 0) as elbe,
            elbe * sum(loans.curve_elbe) over segment / nullif(sum(elbe) over segment, 0) as scaled_elbe
        from loans
        inner join {{ ref("int_multistate_outlooks") }} as predictions using (portfolio, episode_id)
        inner join {{ ref("lgd_model_scores") }} as scores using (portfolio)
        where
            loans.provision_model = scores.model and scores.split = 'test' and scores.beats_mean
            and predictions.lgd is not null
        window segment as (partition by loans.portfolio, loans.segment)
    ),
{%- endif %}

{%- if "projection" in wanted %}

    projected as (
        {{ python_output(ref("apply_projection"), "defaulted") }}
    ),
{%- endif %}

modelled as (
    select episode_id, provision_model, curve_elbe as elbe, add_on from loans
    where false
    {%- if "multistate" in wanted %}
        union all
        select episode_id, provision_model, {{ at_most("scaled_elbe", "greatest(elbe, curve_elbe, 1)") }}, add_on
        from multistate
    {%- endif %}
    {%- if "projection" in wanted %}
        union all
        -- Its ELBE follows the economy. Paragraph 189: LGD in-default keeps the downturn's level, and counts it once.
        select
            episode_id,
            loans.provision_model,
            projected.lgd,
            loans.add_on + greatest(loans.curve_elbe - projected.lgd, -loans.downturn_add_on)
        from loans
        inner join projected using (episode_id)
        where loans.provision_model = 'projection' and projected.scenario = 'base'
    {%- endif %}
)

select * from modelled
