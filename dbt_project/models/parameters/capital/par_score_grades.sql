-- Neighbouring bands are joined until a grade has seen 20 defaults. The worst take in what is left over.
with recursive bands as (
    select
        portfolio,
        segment,
        band,
        count(*) filter (where has_defaulted) as defaults,
        row_number() over (partition by portfolio, segment order by band) as place,
        sum(defaults) over (partition by portfolio, segment order by band desc) as defaults_from_here
    from {{ ref("int_scored_cohorts") }}
    where band is not null and months_back > 0
    group by portfolio, segment, band
),

joined as (
    select portfolio, segment, place, 0 as lowest_band, 1 as grade, defaults from bands  -- noqa: AM07
    where place = 1
    union all
    select
        portfolio,
        segment,
        bands.place,
        if(joined.defaults >= 20 and bands.defaults_from_here >= 20, bands.band, joined.lowest_band) as lowest,
        joined.grade + cast(lowest <> joined.lowest_band as integer),
        bands.defaults + if(lowest <> joined.lowest_band, 0, joined.defaults)
    from joined
    inner join bands using (portfolio, segment)
    where bands.place = joined.place + 1
),

estimated as (
    select distinct portfolio, segment, lowest_band, format('S{:02d}', grade) as rating from joined
)

{{ approved_or("estimated") }}
