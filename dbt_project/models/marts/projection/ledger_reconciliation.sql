{%- set steps = [
    ("files", "rows_in_file", "in_file"),
    ("handed_over", "-rows_handed_over", "-handed_over"),
    ("credit_balances", "0", "-credit"),
    ("not_provisioned", "if(is_provisioned, 0, -open_rows)", "if(is_provisioned, 0, -owed)"),
    (
        "in_default_and_not_in_files",
        "if(is_provisioned and open_rows = 0, 1, 0)",
        "if(is_provisioned and open_rows = 0, gross, 0)"
    ),
    ("write_offs_still_in_balances", "0", "-written_off"),
    (
        "other_balances",
        "if(is_provisioned and open_rows > 0, 1 - open_rows, 0)",
        "if(is_provisioned and open_rows > 0, gross - owed + written_off, 0)"
    ),
] %}
with files as (
    select
        portfolio,
        loan_id,
        min(entity) as entity,
        min(segment) as segment,
        count(*) as rows_in_file,
        count(*) filter (where is_handed_over) as rows_handed_over,
        sum({{ cents("balance") }}) as in_file,
        sum({{ cents("balance") }}) filter (where is_handed_over) as handed_over,
        sum({{ cents("balance") }}) filter (where not is_handed_over and balance < 0) as credit
    from {{ ref("int_last_snapshot") }}
    group by portfolio, loan_id
),

controls as (
    select * from {{ ref("int_control_totals") }}
),

-- It is as detailed as the control totals are.
details as (
    select portfolio, count(entity) > 0 as has_entities, count(segment) > 0 as has_segments from controls
    group by portfolio
),

joined as (
    select
        portfolio,
        if(details.has_entities, coalesce(losses.entity, files.entity), null) as entity,
        if(details.has_segments, coalesce(losses.segment, files.segment), null) as segment,
        losses.stage is not null as is_provisioned,
        coalesce({{ cents("losses.balance") }}, 0) as gross,
        {%- for name in ("rows_in_file", "rows_handed_over", "in_file", "handed_over", "credit") %}
            coalesce(files.{{ name }}, 0) as {{ name }},
        {%- endfor %}
        coalesce({{ cents("defaults.written_off") }}, 0) as written_off_so_far
    from files
    full join {{ ref("expected_credit_losses") }} as losses using (portfolio, loan_id)
    left join {{ ref("defaulted_exposures") }} as defaults using (portfolio, loan_id)
    left join details using (portfolio)
),

loans as (
    select
        *,
        rows_in_file - rows_handed_over as open_rows,
        in_file - handed_over - credit as owed,
        if(open_rows > 0, least(greatest(owed - gross, 0), written_off_so_far), 0) as written_off
    from joined
),

provisioned as (
    select portfolio, entity, segment, count(*) filter (where is_provisioned) as loans, sum(gross) as gross from loans
    group by all
),

controlled as (
    select provisioned.* from provisioned
    semi join details using (portfolio)
),

items as (
    select
        portfolio,
        entity,
        segment,
        unnest({{ steps | map("first") | list }}) as item,
        unnest(range(1, {{ steps | length + 1 }})) as position,
        unnest([
            {%- for _, count, _ in steps %}
                sum({{ count }}){{ "," if not loop.last }}
            {%- endfor %}
        ]) as loans,
        unnest([
            {%- for _, _, amount in steps %}
                sum({{ amount }}){{ "," if not loop.last }}
            {%- endfor %}
        ]) as amount
    from loans
    group by portfolio, entity, segment

    union all

    select
        coalesce(controls.portfolio, provisioned.portfolio) as portfolio,
        coalesce(controls.entity, provisioned.entity),
        coalesce(controls.segment, provisioned.segment),
        'general_ledger_difference',
        {{ steps | length + 1 }},
        if(controls.portfolio is null, 0, controls.loans) - coalesce(provisioned.loans, 0),
        coalesce({{ cents("controls.balance") }}, 0) - coalesce(provisioned.gross, 0)
    from controls
    full join controlled as provisioned
        on
            controls.portfolio = provisioned.portfolio and controls.entity is not distinct from provisioned.entity
            and controls.segment is not distinct from provisioned.segment
)

select
    portfolio,
    portfolios.as_of_month,
    items.entity,
    items.segment,
    cast(items.position as integer) as position,
    items.item,
    cast(items.loans as bigint) as loans,
    {{ cents("items.amount") }} as amount,
    {{ cents("sum(items.amount) over (partition by portfolio, items.entity, items.segment order by items.position)") }}
        as running_total
from items
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
where items.amount <> 0 or items.loans <> 0 or items.item in ('files', 'general_ledger_difference')
order by all
