unit_tests:
  - name: an_excess_on_defaults_never_covers_a_shortfall_on_performing_loans
    description: CRR 159, with each sign of the two pools. A loan with no class adds nothing.
    model: int_shortfalls
    given:
      - input: ref('int_loan_capital')
        format: csv
        rows: |
          entity,is_in_default,exposure_class,provision,expected_loss
          both short,false,mortgage,10,30
          both short,true,mortgage,100,150
          both short,false,,999,
          performing short,false,mortgage,10,30
          performing short,true,mortgage,150,100
          defaults short,false,mortgage,30,10
          defaults short,true,mortgage,100,150
          defaults covered,false,mortgage,90,10
          defaults covered,true,mortgage,100,150
          neither short,false,mortgage,30,10
          neither short,true,mortgage,150,100
          unknown,false,mortgage,30,
    expect:
      format: csv
      rows: |
        entity,shortfall,excess,defaulted_shortfall
        both short,70,0,50
        performing short,20,50,0
        defaults short,30,0,30
        defaults covered,0,30,0
        neither short,0,70,0
        unknown,,,0

  - name: the_backstop_in_each_year
    description: CRR 47c, on claims of 1,000 that are unsecured, or wholly secured by property or by other collateral.
    model: capital_requirements
    given:
      - input: ref('capital_rules')
      - input: ref('backstop_factors')
      - input: ref('int_shortfalls')
        rows:
          - {entity: e, defaulted_shortfall: 0, defaulted_expected_loss: 0}
          - {entity: short, defaulted_shortfall: 60, defaulted_expected_loss: 600}
      - input: ref('int_loan_capital')
        format: csv
        rows: |
          loan_id,entity,is_in_default,made_by,months_in_default,secured_by,secured_share,ead,provision,written_off,expected_loss
          unsecured 1,e,true,2020-01-01,11,,0,1000,0,0,0
          unsecured 2,e,true,2020-01-01,23,,0,1000,0,0,0
          unsecured 3,e,true,2020-01-01,35,,0,1000,0,0,0
          unsecured 4,e,true,2020-01-01,47,,0,1000,0,0,0
          unsecured 5,e,true,2020-01-01,59,,0,1000,0,0,0
          unsecured 6,e,true,2020-01-01,71,,0,1000,0,0,0
          unsecured 7,e,true,2020-01-01,83,,0,1000,0,0,0
          unsecured 8,e,true,2020-01-01,95,,0,1000,0,0,0
          unsecured 9,e,true,2020-01-01,107,,0,1000,0,0,0
          unsecured 10,e,true,2020-01-01,119,,0,1000,0,0,0
          unsecured 11,e,true,2020-01-01,131,,0,1000,0,0,0
          property 1,e,true,2020-01-01,11,property,1,1000,0,0,0
          property 2,e,true,2020-01-01,23,property,1,1000,0,0,0
          property 3,e,true,2020-01-01,35,property,1,1000,0,0,0
          property 4,e,true,2020-01-01,47,property,1,1000,0,0,0
          property 5,e,true,2020-01-01,59,property,1,1000,0,0,0
          property 6,e,true,2020-01-01,71,property,1,1000,0,0,0
          property 7,e,true,2020-01-01,83,property,1,1000,0,0,0
          property 8,e,true,2020-01-01,95,property,1,1000,0,0,0
          property 9,e,true,2020-01-01,107,property,1,1000,0,0,0
          property 10,e,true,2020-01-01,119,property,1,1000,0,0,0
          property 11,e,true,2020-01-01,131,property,1,1000,0,0,0
          other 1,e,true,2020-01-01,11,other,1,1000,0,0,0
          other 2,e,true,2020-01-01,23,other,1,1000,0,0,0
          other 3,e,true,2020-01-01,35,other,1,1000,0,0,0
          other 4,e,true,2020-01-01,47,other,1,1000,0,0,0
          other 5,e,true,2020-01-01,59,other,1,1000,0,0,0
          other 6,e,true,2020-01-01,71,other,1,1000,0,0,0
          other 7,e,true,2020-01-01,83,other,1,1000,0,0,0
          other 8,e,true,2020-01-01,95,other,1,1000,0,0,0
          other 9,e,true,2020-01-01,107,other,1,1000,0,0,0
          other 10,e,true,2020-01-01,119,other,1,1000,0,0,0
          other 11,e,true,2020-01-01,131,other,1,1000,0,0,0
          first month of year 3,e,true,2020-01-01,24,,0,1000,0,0,0
          made before the rule,e,true,2019-03-01,60,,0,1000,0,0,0
          well provided,e,true,2020-01-01,24,,0,1000,400,0,0
          all together,short,true,2020-01-01,36,property,0.5,1000,200,100,300
    expect:
      format: csv
      rows: |
        loan_id,backstop
        unsecured 1,0
        unsecured 2,0
        unsecured 3,350
        unsecured 4,1000
        unsecured 5,1000
        unsecured 6,1000
        unsecured 7,1000
        unsecured 8,1000
        unsecured 9,1000
        unsecured 10,1000
        unsecured 11,1000
        property 1,0
        property 2,0
        property 3,0
        property 4,250
        property 5,350
        property 6,550
        property 7,700
        property 8,800
        property 9,850
        property 10,1000
        property 11,1000
        other 1,0
        other 2,0
        other 3,0
        other 4,250
        other 5,350
        other 6,550
        other 7,800
        other 8,1000
        other 9,1000
        other 10,1000
        other 11,1000
        first month of year 3,350
        made before the rule,0
        well provided,0
        all together,295
