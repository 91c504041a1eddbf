sources:
  - name: raw_multifamily
    tables:
      - name: loan_quarters
        description: One row per loan and quarter, with the loan's terms repeated on each.
        config:
          meta:
            external_location: >-
              read_csv('data/mlpd_datamart_*.txt', delim = '|', quote = '', header = true, skip = 0, all_varchar = true)
