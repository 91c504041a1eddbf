unit_tests:
  - name: the_one_year_rate_counts_every_obligor_that_is_not_in_default
    description: >
      EBA/GL/2017/16, paragraph 73. Late loans are in the denominator. Obligor x has two loans and counts once, and z has
      one in default already.
    model: int_monthly_book
    given:
      - input: ref('int_default_outlooks')
        rows: [{portfolio: p, obligor_id: x, month_number: 0, months_to_default: 5}]
      - input: ref('int_book_months')
        format: csv
        rows: |
          portfolio,segment,entity,month_number,obligor_id,is_current,is_in_default,defaults_within_a_year
          p,s,e,0,,true,false,false
          p,s,e,0,,false,false,true
          p,s,e,0,x,true,false,true
          p,s,e,0,x,true,false,true
          p,s,e,0,z,true,false,false
          p,s,e,0,z,false,true,false
    expect:
      rows:
        - {segment: s, entity: (all), non_defaulted_count: 3, non_defaulted_defaulting_count: 2}
        - {segment: (all), entity: e, non_defaulted_count: 3, non_defaulted_defaulting_count: 2}
        - {segment: (all), entity: (all), non_defaulted_count: 3, non_defaulted_defaulting_count: 2}
