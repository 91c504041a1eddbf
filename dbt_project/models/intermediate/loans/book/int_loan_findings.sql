with portfolios as (
    select * from {{ ref("int_portfolios") }}
    where has_loans
),

loans as (
    select loans.*, portfolios.default_level
    from {{ ref("loans") }} as loans
    inner join portfolios on loans.portfolio = portfolios.portfolio
)

{% for column in input_columns("loans") if column.meta.get("is_driver") %}
    select
        portfolio,
        'loan_column_unread' as check_name,
        '{{ column.name }} ' || drivers['{{ column.name }}'] as example,
        cast(null as double) as exposure
    from loans
    where {{ column.name }} is null and drivers['{{ column.name }}'] is not null

    union all
{% endfor %}

select distinct
    own.portfolio, 'obligor_partly_in_default' as check_name, own.loan_id as example, episodes.ead as exposure
from {{ ref("int_episodes") }} as episodes
inner join loans as own on episodes.portfolio = own.portfolio and episodes.loan_id = own.loan_id
inner join loans as other on own.portfolio = other.portfolio and own.obligor_id = other.obligor_id
inner join
    {{ ref("int_loan_summaries") }} as others
    on other.portfolio = others.portfolio and other.loan_id = others.loan_id
where
    own.default_level is null and not episodes.is_register
    and episodes.default_month between others.first_month and others.last_month
    and coalesce(others.first_default_month > episodes.default_month, true)
