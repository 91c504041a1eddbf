anchors:
  - &portfolio {name: portfolio, data_type: varchar, description: "The portfolio's name in lgd.yml."}

models:
  - name: dim_loan
    description: "What the lender says of each loan. After the columns described here come those of `loans`, under the lender's names, except `publish.private_columns`. One row per loan that the files have, or had at an earlier run."
    config:
      meta:
        key: [loan_key]
        audience: analysts
    columns:
      - {name: loan_key, data_type: varchar, description: "The portfolio and the loan's id in one column."}
      - {name: loan_id, data_type: varchar, description: "The loan's id, which is unique within its portfolio."}
      - *portfolio
      - {name: entity, data_type: varchar, description: "The lender or unit that holds it now, or `(none)`. The facts have that of their own month."}
      - {name: segment, data_type: varchar, description: "Its segment now, or `(none)`. The facts have that of their own month."}
      - {name: origination_year, data_type: integer, description: "The calendar year in which it was made: its vintage."}
      - {name: is_in_files, data_type: boolean, description: "False if the latest files no longer have it. Its columns are then as they were last published."}

  - name: dim_segment
    description: "The parts of the book, to filter all facts at once. One row per portfolio, entity and segment."
    config:
      meta:
        key: [segment_key]
        audience: analysts
    columns:
      - {name: segment_key, data_type: varchar, description: "The three names in one column."}
      - *portfolio
      - {name: entity, data_type: varchar, description: "The lender or unit, or `(none)`. It is `(unknown)` for provisions that an earlier release published."}
      - {name: segment, data_type: varchar, description: "The segment, or `(none)`."}
      - {name: currency, data_type: varchar, description: "That of the portfolio's amounts, if it is known. Amounts in different currencies cannot be added."}

  - name: dim_month
    description: "The calendar. One row per month."
    config:
      meta:
        key: [month]
        audience: analysts
    columns:
      - {name: month, data_type: date, description: "Its first day, as in every fact."}
      - {name: month_end, data_type: date, description: "Its last day."}
      - {name: year, data_type: integer, description: "The calendar year."}
      - {name: quarter, data_type: varchar, description: "The calendar quarter, such as `2024Q4`."}
      - {name: financial_year, data_type: integer, description: "The calendar year in which its financial year ends."}
      - {name: is_closed, data_type: boolean, description: "Whether it, or a later month, has been closed."}
