-- A figure for the loan itself is final. All are booked as given, so no scenario or discounting moves them.
with moved as (
    {{ overridden(ref("int_modelled_losses"), "overrides.stage = 2 and loans.model_stage = 1") }}
),

in_force as (
    select * from {{ ref("int_overrides") }}
    where is_in_force
),

finals as (
    select portfolio, loan_id, ecl, null as elbe, reason, author, place from in_force
    where ecl is not null
    union all
    select portfolio, loan_id, expected_loss, elbe, override_reason, override_author, null
    from {{ ref("defaulted_exposures") }}
    where elbe_source = 'override'
),

moves as (
    select distinct portfolio, loan_id from moved
),

first_finals as (
    select * from finals
    qualify row_number() over (partition by portfolio, loan_id order by place) = 1
),

staged as (
    select
        portfolio,
        loan_id,
        loans.segment,
        loans.balance,
        loans.model_ecl,
        if(moves.loan_id is null, loans.model_stage, 2) as stage,
        finals.ecl as final_ecl,
        finals.elbe as final_elbe
    from {{ ref("int_modelled_losses") }} as loans
    left join moves using (portfolio, loan_id)
    left join first_finals as finals using (portfolio, loan_id)
    where portfolio in (select given.portfolio from in_force as given)
),

adjusted as (
    {{ overridden(
        "staged",
        "coalesce(overrides.multiplier, overrides.add_amount) is not null and loans.final_ecl is null"
        ~ " and coalesce(overrides.in_stage = loans.stage, true)",
    ) }}
),

weighted as (
    select
        *,
        case
            when sum(model_ecl) over of_row > 0 then coalesce(model_ecl, 0)
            when sum(balance) over of_row > 0 then coalesce(balance, 0)
            else 1
        end as weight
    from adjusted
    window of_row as (partition by judgement['place'])
),

-- Rounding the running total makes the shares add up to the cent.
running as (
    select
        *,
        round(
            judgement['add_amount'] * sum(weight) over (partition by judgement['place'] order by loan_id)
            / sum(weight) over (partition by judgement['place']),
            2
        ) as added_so_far
    from weighted
),

effects as (
    select portfolio, loan_id, judgement['place'] as place, judgement['reason'] as reason, judgement['author'] as author
    from moved
    union all by name
    select portfolio, loan_id, place, reason, author from finals
    union all by name
    select
        portfolio,
        loan_id,
        judgement['place'] as place,
        judgement['reason'] as reason,
        judgement['author'] as author,
        judgement['multiplier'] as multiplier,
        added_so_far - lag(added_so_far, 1, 0) over (partition by judgement['place'] order by loan_id) as added
    from running
)

select
    portfolio,
    loan_id,
    staged.stage,
    staged.final_ecl,
    staged.final_elbe,
    coalesce(product(effects.multiplier), 1) as multiplier,
    coalesce(sum(effects.added), 0) as added,
    array_to_string(list_sort(list_distinct(list(effects.reason))), '; ') as override_reason,
    array_to_string(list_sort(list_distinct(list(effects.author))), '; ') as override_author,
    list_distinct(list(effects.place)) as places
from staged
inner join effects using (portfolio, loan_id)
group by portfolio, loan_id, staged.stage, staged.final_ecl, staged.final_elbe
