-- A span's write-offs are the totals to date less those that stood at its opening,
-- so that a late entry is still booked.
with months as (
    {{ opening_of("expected_credit_losses") }}
),

{%- for side, rows in (("opening", "(" ~ as_opened("history_ecl") ~ ")"), ("closing", ref("expected_credit_losses"))) %}

    {{ side }} as (
        select
            portfolio,
            loan_id,
            segment,
            entity,
            stage,
            {{ cents("balance") }} as gross,
            {{ cents("ecl") }} as allowance,
            -- Where an override stands for an unknown, it is the model.
            allowance - {{ cents("coalesce(model_ecl, ecl)") }} as judgement
        from {{ rows }}
    ),
{%- endfor %}

-- An opening of an earlier release kept no write-offs, so today's stand for it.
entries as (
    select
        portfolio,
        today.loan_id,
        today.segment,
        today.entity,
        today.first_month,
        today.written_off,
        today.recovered,
        today.exit,
        true as is_today
    from {{ ref("loan_write_offs") }} as today
    inner join months using (portfolio)
    where months.has_write_offs or today.month > months.from_month
    union all by name
    select portfolio, loan_id, -written_off as written_off, -recovered as recovered, false as is_today
    from ({{ as_opened("history_write_offs") }})
),

spans as (
    select
        portfolio,
        loan_id,
        any_value(segment) as segment,
        any_value(entity) as entity,
        any_value(first_month) as first_month,
        sum(written_off) as written_off,
        sum(recovered) as recovered,
        coalesce(bool_or(exit = 'written_off'), false) as is_written_off,
        bool_or(is_today) as is_known
    from entries
    group by portfolio, loan_id
),

loans as (
    select
        portfolio,
        loan_id,
        opening.stage is not null as was_in,
        closing.stage is not null as is_in,
        opening.stage as old_stage,
        opening.segment as old_segment,
        coalesce(opening.entity, closing.entity, spans.entity, '(none)') as old_entity,
        if(was_in, opening.gross, 0) as old_gross,
        if(was_in, opening.allowance, 0) as old_allowance,
        opening.judgement as old_judgement,
        coalesce(closing.stage, if(spans.is_written_off, 3, opening.stage), 3) as stage,
        coalesce(closing.segment, opening.segment, spans.segment) as segment,
        coalesce(closing.entity, old_entity) as entity,
        if(is_in, closing.gross, 0) as gross,
        if(is_in, closing.allowance, 0) as allowance,
        closing.judgement,
        -- A loan that the files no longer have at all keeps what was booked for it.
        {%- for name in ("written_off", "recovered") %}
            if(spans.is_known or is_in, coalesce(spans.{{ name }}, 0), 0) as {{ name }},
        {%- endfor %}
        coalesce(spans.is_written_off, false) as is_written_off,
        spans.first_month
    from opening
    full join closing using (portfolio, loan_id)
    full join spans using (portfolio, loan_id)
)

select
    loans.*,
    months.from_month,
    portfolios.as_of_month as to_month,
    loans.was_in and loans.is_in as stays,
    not loans.was_in and months.from_month is not null and (loans.is_in or loans.first_month > months.from_month)
        as is_new,
    if(stays and months.method_change is not null, coalesce(restated.method_effect, 0), 0) as method_effect,
    if(stays and months.has_new_scenarios, coalesce(restated.scenario_effect, 0), 0) as scenario_effect
from loans
inner join {{ ref("portfolios") }} as portfolios using (portfolio)
left join months using (portfolio)
left join {{ ref("ecl_restatements") }} as restated using (portfolio, loan_id)
where loans.was_in or loans.is_in or loans.written_off <> 0 or loans.recovered <> 0
