# Paragraphs are those of EBA/GL/2017/16 unless another text is named.
unit_tests:
  - name: a_cure_takes_three_clean_months_or_a_year_after_a_restructuring
    description: >
      EBA/GL/2016/07, paragraphs 71 and 72. All default in month 0 and are clean from the next row. Loan 2 is
      restructured in month 1, loan 3 is seen quarterly, and loan 4's flag holds its own probation.
    model: int_default_runs
    given:
      - {input: ref('int_obligor_defaults'), rows: []}
      - input: ref('int_defaulted_loans')
        format: csv
        rows: |
          loan_number,step_months,default_basis,months_to_cure,months_to_cure_restructured,last_month
          1,1,either,3,12,2001-04-01
          2,1,either,3,12,2001-04-01
          3,3,either,3,12,2001-04-01
          4,1,flag,1,0,2001-04-01
      - input: ref('int_default_loan_months')
        format: sql
        rows: |
          select loan_number, 24000 + n as month_number, false as is_after_closure, n = 0 as is_default_month,
              n > 0 as is_clean_month, loan_number = 2 and n > 0 as is_modified
          from range(1, 5) as loans (loan_number), range(16) as t (n)
          where loan_number <> 3 or n % 3 = 0
    expect:
      rows:
        - {loan_number: 1, cure_number: 24003}
        - {loan_number: 2, cure_number: 24013}
        - {loan_number: 3, cure_number: 24006}
        - {loan_number: 4, cure_number: 24001}

  - name: an_obligors_loans_default_together
    description: CRR article 178(1), and paragraph 100, by which each loan is still an observation of its own.
    model: int_obligor_defaults
    given:
      - input: ref('int_defaulted_loans')
        rows:
          - {loan_number: 1, portfolio: p, obligor_id: x}
          - {loan_number: 2, portfolio: p, obligor_id: x}
          - {loan_number: 3, portfolio: p, obligor_id: z}
      - input: ref('int_default_loan_months')
        format: csv
        rows: |
          loan_number,month_number,is_default_month,is_after_closure
          1,0,true,false
          2,0,false,false
          3,0,false,false
    expect:
      rows:
        - {loan_number: 1, is_obligor_in_default: true}
        - {loan_number: 2, is_obligor_in_default: true}
        - {loan_number: 3, is_obligor_in_default: false}

  - name: a_default_within_nine_months_of_a_cure_continues_the_episode
    description: Paragraph 101. Both loans cure in month 3; one defaults again 8 months later, the other 9.
    model: int_panel_spells
    given:
      - input: ref('int_defaulted_loans')
        rows:
          - {loan_number: 8, redefault_months: 9, default_basis: either}
          - {loan_number: 9, redefault_months: 9, default_basis: either}
      - {input: ref('int_last_rows'), rows: [{loan_number: 8}, {loan_number: 9}]}
      - input: ref('int_default_runs')
        rows:
          - {loan_number: 8, first_number: 0, cure_number: 3}
          - {loan_number: 8, first_number: 11}
          - {loan_number: 9, first_number: 0, cure_number: 3}
          - {loan_number: 9, first_number: 12}
    expect:
      rows:
        - {loan_number: 8, episode_number: 1, default_number: 0, cure_number: null}
        - {loan_number: 9, episode_number: 1, default_number: 0, cure_number: 3}
        - {loan_number: 9, episode_number: 2, default_number: 12, cure_number: null}

  - name: register_rows_merge_by_the_same_rule
    description: Paragraph 101. The merged episode has the first row's EAD and the last row's outcome.
    model: int_register_episodes
    given:
      - {input: ref('int_default_loan_months'), rows: []}
      - input: ref('int_defaulted_loans')
        rows: [{portfolio: p, loan_id: a, loan_number: 1, redefault_months: 9}]
      - input: ref('int_register')
        format: csv
        rows: |
          portfolio,loan_id,position,default_month,ead,end_month,outcome
          p,a,1,2000-01-01,100,2000-04-01,cured
          p,a,2,2000-12-01,90,2001-06-01,liquidated
    expect:
      rows: [{default_number: 24000, end_number: 24017, default_balance: 100, outcome: liquidated}]

  - name: a_loan_that_is_repaid_or_written_off_in_full_has_closed
    description: Paragraph 157(c). Loans 1 and 2 fall to zero, and the rows of loans 3 and 4 stop.
    model: int_inferred_closures
    given:
      - {input: ref('int_portfolios'), rows: [{portfolio: p, payments: ledger, is_register: false, vanished: open}]}
      - input: ref('int_defaulted_loans')
        format: sql
        rows: select n as loan_number, 'p' as portfolio, cast(n as varchar) as loan_id from range(1, 5) as t (n)
      - input: ref('int_last_rows')
        format: csv
        rows: |
          loan_number,is_in_default,last_owing_number,last_balance,emptied_number
          1,true,24000,100,24001
          2,true,24000,100,24001
          3,true,24000,100,
          4,true,24000,100,
      - input: ref('int_ledger')
        format: csv
        rows: |
          portfolio,loan_id,is_known,date,kind,amount
          p,1,true,2000-02-01,recovery,100
          p,3,true,2000-04-01,recovery,100
          p,4,true,2000-04-01,recovery,50
    expect:
      rows:
        - {loan_number: 1, closure: repaid, end_number: 24001}
        - {loan_number: 2, closure: liquidated, end_number: 24001}
        - {loan_number: 3, closure: repaid, end_number: 24003}

  - name: a_default_from_before_the_data_has_no_moment_of_default
    description: Paragraph 132 sets the loss against the exposure at that moment, which these rows do not show.
    model: int_unobserved_starts
    given:
      - {input: ref('int_portfolios'), rows: [{portfolio: p, first_panel_month: 2000-01-01}]}
      - input: ref('int_defaulted_loans')
        rows:
          - {loan_number: 1, portfolio: p, first_month: 2000-01-01, step_months: 1, default_days_past_due: 90}
          - {loan_number: 2, portfolio: p, first_month: 2000-01-01, step_months: 3, default_days_past_due: 90}
      - input: ref('int_panel_spells')
        rows: [{loan_number: 1, default_number: 24000}, {loan_number: 2, default_number: 24000}]
      - input: ref('int_default_loan_months')
        rows:
          - {loan_number: 1, month_number: 24000, days_past_due: 180}
          - {loan_number: 2, month_number: 24000, days_past_due: 180}
    expect:
      rows: [{loan_number: 1, months_before_data: 3}]

  - name: ead_holds_earlier_write_offs_and_the_discount_rate_is_fixed_at_default
    description: >
      Paragraph 134: of three write-offs, one is over a year old and one is still in the balance.
      Paragraph 143: the reference rate plus five points.
    model: int_episodes
    given:
      - {input: ref('int_register_episodes'), rows: []}
      - {input: ref('int_defaulted_loans'), rows: [{loan_number: 1, portfolio: p, step_months: 1}]}
      - input: ref('int_portfolios')
        rows: [{portfolio: p, discount_method: reference, discount_spread: 0.05, is_register: false}]
      - input: ref('int_panel_episodes')
        rows: [{loan_number: 1, default_number: 24000, end_number: 24001, default_balance: 700, contract_rate: 0.2}]
      - input: ref('int_write_offs')
        rows:
          - {loan_number: 1, month_number: 23980, left_number: 23980, amount: 1}
          - {loan_number: 1, month_number: 23999, left_number: 23999, amount: 300}
          - {loan_number: 1, month_number: 24000, left_number: 24001, amount: 10}
      - input: ref('int_macro_months')
        rows:
          - {series: reference_rate, month: 2000-01-01, value: 0.05}
          - {series: reference_rate, month: 2000-02-01, value: 0.09}
    expect:
      rows: [{ead: 1000, discount_rate: 0.1}]
