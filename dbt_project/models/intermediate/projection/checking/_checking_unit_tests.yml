unit_tests:
  - name: a_lifetime_that_the_first_year_does_not_explain_departs_from_the_life_table
    description: >-
      Of 1,000, the table loses 125 in the first year, and a quarter of the 500 that remain in the second. No share
      is taken below a thousandth, so 0.5 is left over.
    model: int_lifetime_checks
    given:
      - input: ref('par_life_tables')
        format: csv
        rows: |
          portfolio,segment,age_in_steps,defaults,defaulting_share,remaining_share
          p,right,0,100,0.125,0.5
          p,right,1,100,0.25,0
          p,short life,0,100,0.125,0.5
          p,short life,1,100,0.25,0
          p,bad year,0,100,0.125,0.5
          p,bad year,1,100,0.25,0
      - input: ref('int_projected_loans')
        format: csv
        rows: |
          portfolio,loan_id,segment,origin_number,origination_number,step_months,balance,interest_rate
          p,1,right,5,0,12,1000,0
          p,2,short life,5,0,12,1000,0
          p,3,bad year,5,0,12,1000,0
      - input: ref('loan_risks')
        format: csv
        rows: |
          portfolio,loan_id,scenario,pd_source,defaulting_exposure_12m,defaulting_exposure_lifetime
          p,1,base,fitted,125,250
          p,2,base,fitted,125,187.5
          p,3,base,fitted,250,375
    expect:
      format: csv
      rows: |
        segment,first_year_ratio,lifetime_ratio,departs
        right,1,0.9995,false
        short life,1,0.749625,true
        bad year,2,1.49925,false
