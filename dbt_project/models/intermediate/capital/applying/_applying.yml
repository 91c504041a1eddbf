models:
  - name: int_loan_capital
    description: "Risk-weighted assets and expected loss beside the provision, for performing and defaulted loans. One row per loan on the book."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_own_capital
    description: "The PD, LGD and EAD that the lender gives for capital, at a horizon of one year. One row per performing loan that has any."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_performing_capital
    description: "The inputs of the IRB formula after floors and bounds, and the risk weight that they give. One row per performing loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_shortfalls
    description: "The IRB shortfall or excess of provisions over expected loss. One row per entity and currency."
    config: {meta: {key: [entity, currency]}}

  - name: score_loans
    description: "The projection's default score of today's performing loans, from which a lender without ratings gets grades. One row per loan."
    config: {meta: {key: [scores.portfolio, scores.loan_id]}}
