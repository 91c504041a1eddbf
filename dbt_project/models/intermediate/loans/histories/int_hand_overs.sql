-- Paragraph 136: each link's share of the new loan, and how much of what the ledger books then is only the hand-over.
with judged as (
    select
        *,
        case
            when has_panel and last_owing_month is null then 'the old loan has no rows'
            when has_panel and hand_over_month is null then 'the new loan has no rows'
            when {{ months_apart("hand_over_month", "last_owing_month") }} > 3 then 'both are owed at once'
            when {{ months_apart("last_owing_month", "hand_over_month") }} > 24 then 'they lie years apart'
            when old_balance is null and count(*) over (partition by portfolio, next_loan_id) > 1
                then 'the old balance is unknown'
        end as obstacle,
        least(hand_over_month, {{ add_months("last_owing_month", 1) }}) as settled_from
    from {{ ref("int_loan_links") }}
    where not is_split
),

shared as (
    select
        *,
        coalesce(old_balance / nullif(sum(case when obstacle is null then old_balance end) over merger, 0), 1) as share
    from judged
    window merger as (partition by portfolio, next_loan_id)
),

sides as (
    select portfolio, loan_id as link_id, loan_id, true as is_old, settled_from, hand_over_month, requested_as_of
    from judged
    union all
    select portfolio, loan_id, next_loan_id, false, settled_from, hand_over_month, requested_as_of from judged
),

booked as (
    select
        portfolio,
        {%- for name, is_old, kind in (
            ("repaid", true, "recovery"), ("written_off", true, "write_off"),
            ("drawn", false, "drawing"), ("paid_since", false, "recovery"),
        ) %}
            sum(
                case when sides.is_old = {{ is_old | lower }} and flows.kind = '{{ kind }}' then flows.amount else 0 end
            ) as {{ name }},
        {%- endfor %}
        sides.link_id as loan_id
    from {{ ref("cash_flows") }} as flows
    inner join sides using (portfolio, loan_id)
    where
        case when sides.is_old then flows.date >= sides.settled_from else flows.date <= sides.hand_over_month end
        and {{ is_known("flows.date", "sides.requested_as_of") }}
    group by portfolio, sides.link_id
),

amounts as (
    select
        shared.*,
        booked.repaid,
        booked.drawn * shared.share as drawn,
        shared.old_balance - booked.written_off as owed,
        (shared.opening_balance + booked.paid_since) * shared.share as taken_over
    from shared
    left join booked using (portfolio, loan_id)
)

-- A ledger books the hand-over if its entries go well beyond the cash that the two balances imply.
select
    portfolio,
    loan_id,
    next_loan_id,
    source_file,
    obstacle,
    hand_over_month,
    settled_from,
    last_owing_month,
    old_balance,
    share,
    case
        when not coalesce(repaid > 0, false) then 0
        when taken_over is null then 1
        when repaid > owed - least(owed, taken_over) / 2 then least(taken_over / repaid, 1)
        else 0
    end as booked_share_of_recoveries,
    case
        when drawn > 0 and drawn > least(owed, taken_over) / 2 then least(greatest(repaid, owed) / drawn, 1) else 0
    end as booked_share_of_drawings
from amounts
