with portfolios as (
    select * from {{ ref("int_portfolios") }}
    where calibration is not null
),

segments as (
    select portfolio, segment from {{ ref("long_run_lgd") }}
),

grades as (
    select portfolio, segment, grade from {{ ref("in_default_curves_by_grade") }}
),

episodes as (
    select * from {{ ref("int_defaults_today") }}
    where portfolio in (select portfolios.portfolio from portfolios)
),

problems as (
    select
        portfolio,
        format(
            'the segment `{}` is new, or had no default at approval, and has {} now, such as loan `{}`',
            segment, count(*), min(episodes.loan_id)
        ) as problem
    from episodes
    anti join segments using (portfolio, segment)
    group by portfolio, segment

    union all

    select
        portfolio,
        format(
            'the grade `{}` is new in the segment `{}`, and has {} loan(s) in default, such as `{}`',
            grade, segment, count(*), min(episodes.loan_id)
        )
    from episodes
    inner join {{ ref("int_grades_today") }} as graded on episodes.episode_id = graded.episode_id
    anti join grades using (portfolio, segment, grade)
    group by portfolio, segment, grade

    {%- for name, label in {
        "default_basis": "what marks a default",
        "discount_method": "the discount rate",
        "step_months": "the step between snapshots, in months,",
    }.items() %}

        union all

        select
            portfolio,
            format('{{ label }} is now `{}`, and was approved as `{}`', portfolios.{{ name }}, approved.{{ name }})
        from portfolios
        inner join {{ ref("par_conventions") }} as approved using (portfolio)
        -- Performing loans that are scored apart come without the register.
        where
            portfolios.{{ name }} <> approved.{{ name }}
            and (
                cast(approved.{{ name }} as varchar) <> 'register'
                or portfolio in (select episodes.portfolio from episodes)
            )
    {%- endfor %}
)

select {{ misfit("portfolio", "problem") }} as message from problems
