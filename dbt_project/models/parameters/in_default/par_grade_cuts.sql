-- With `auto`, a number with many values is cut at its segment's terciles. Any other value is a band.
with estimated as (
    select
        portfolio,
        segment,
        driver,
        coalesce(
            any_value(cuts),
            case
                when count(number) = count(value) and count(distinct number) > 5
                    then list_sort(list_distinct(list_transform(
                        quantile_disc(number, [1 / 3, 2 / 3]),
                        lambda cut: cast(format('{:.2g}', cut) as double)  -- noqa: RF02
                    )))
            end
        ) as cuts
    from {{ ref("int_grade_values") }}
    group by portfolio, segment, driver
    order by portfolio, segment, driver
)

{{ approved_or("estimated") }}
