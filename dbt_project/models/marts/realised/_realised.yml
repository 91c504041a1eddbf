anchors:
  - &portfolio {name: portfolio, data_type: varchar, constraints: [{type: not_null}], description: The portfolio's name in lgd.yml.}
  - &segment {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The segment. `(all)` is the portfolio's total, and `(none)` holds loans without one."}
  - &loan_id {name: loan_id, data_type: varchar, constraints: [{type: not_null}], description: "The loan's id, as text."}
  - &episode_number {name: episode_number, data_type: integer, constraints: [{type: not_null}], description: "1 for a loan's first default episode, 2 for its second, and so on."}
  - &months_in_default {name: months_in_default, data_type: integer, constraints: [{type: not_null}], description: "Whole months since the default month, which is 0."}
  - &month {name: month, data_type: date, constraints: [{type: not_null}], description: The first day of the calendar month.}
  - &rules {name: rules, data_type: varchar, constraints: [{type: not_null}], description: "`eba` or `study`."}

models:
  - name: portfolios
    description: How each portfolio was built. One row per portfolio.
    config: {meta: {has_history: true, key: [portfolio], audience: analysts}}
    columns:
      - *portfolio
      - {name: format, data_type: varchar, constraints: [{type: not_null}], description: The format that it came in.}
      - {name: as_of_month, data_type: date, description: The month that its figures stand at. All that is dated later is ignored.}
      - {name: last_data_month, data_type: date, description: "The last month with a row or flow, up to the as-of month."}
      - *rules
      - {name: payments, data_type: varchar, constraints: [{type: not_null}], description: "`ledger` if its cash flows hold every payment, `balances` if payments are inferred from balances."}
      - {name: discount_method, data_type: varchar, constraints: [{type: not_null}], description: "`reference`, `contract` or `fixed`."}
      - {name: max_workout_months, data_type: integer, constraints: [{type: not_null}], description: The age in default past which no recovery is expected.}
      - {name: frequency, data_type: varchar, description: "The panel's step: `monthly`, `quarterly`, `half_yearly` or `annual`. Null without a panel."}
      - {name: default_basis, data_type: varchar, constraints: [{type: not_null}], description: "What decides default: `register`, `flag`, `days` or `either`."}
      - {name: default_level, data_type: varchar, constraints: [{type: not_null}], description: "`loan` or `obligor`."}
      - {name: default_days_past_due, data_type: integer, description: "A loan defaults at this many days past due. Null where the lender's flag or register decides alone."}
      - {name: cure_months, data_type: integer, description: "It cures after this many clean months in a row. Null where a register decides."}
      - {name: restructured_cure_months, data_type: integer, description: "It does not cure sooner than this after a restructuring."}
      - {name: redefault_months, data_type: integer, description: "A default sooner than this after a cure continues the episode (paragraph 101)."}
      - {name: currency, data_type: varchar, description: "That of its amounts, if it is known. `(several)` means that they cannot be added."}

  - name: default_episodes
    description: What each default lost. No episode is dropped. One row per loan and episode.
    config: {meta: {key: [portfolio, loan_id, episode_number], audience: analysts}}
    columns:
      - *portfolio
      - *loan_id
      - *episode_number
      - {name: entity, data_type: varchar, constraints: [{type: not_null}], description: "The lender or unit that holds the loan, or `(none)`."}
      - {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The loan's segment, or `(none)`."}
      - {name: default_month, data_type: date, constraints: [{type: not_null}], description: The episode's first default month.}
      - {name: end_month, data_type: date, constraints: [{type: not_null}], description: "The month of the cure or closure. For an open episode, the last month seen."}
      - {name: duration_months, data_type: integer, constraints: [{type: not_null}], description: "Months from `default_month` to `end_month`."}
      - {name: outcome, data_type: varchar, constraints: [{type: not_null}], description: "`cured`, `repaid`, `liquidated`, `sold`, `removed` or `open`."}
      - {name: ead, data_type: double, description: "Exposure at default: the balance of the default month, plus what this default has had written off by then."}
      - {name: discount_rate, data_type: double, description: "The annual rate that flows are discounted at, fixed at default."}
      - {name: recoveries, data_type: double, description: "Undiscounted recoveries, a cure's notional one included. Null while proceeds are unreported."}
      - {name: costs_and_drawings, data_type: double, description: "Undiscounted costs and drawings, as a positive amount."}
      - {name: realised_lgd, data_type: double, description: "1 less discounted net recoveries over EAD. Neither floored nor capped. Null if open or excluded."}
      - {name: exclusion_reason, data_type: varchar, description: Why the episode has no LGD and enters no estimate. See exclusion_waterfall.}
      - {name: is_provisional_cure, data_type: boolean, constraints: [{type: not_null}], description: Cured so recently that a new default would reopen the episode.}
      - {name: is_stale, data_type: boolean, constraints: [{type: not_null}], description: "Open, and missing from the snapshot that was last due."}
      - {name: drawings_in_ead, data_type: double, description: "With `drawings: in_ead`, the discounted drawings that join EAD in the LGD's denominator. Otherwise 0."}
      - {name: closure_basis, data_type: varchar, description: "Null unless the closure was inferred: from the `ledger`, a `settlement` by write-off, or the settings `zero_balance` and `vanished`; or `unknown`."}
      - {name: months_before_data, data_type: integer, description: "For a default that began before its rows, how long before, as its days past due imply. Otherwise null."}

  - name: episode_cash_flows
    description: "The flows behind each realised LGD. Two can be alike in every column, so it has no key. One row per flow that counts."
    config: {meta: {key: null, audience: analysts}}
    columns:
      - *portfolio
      - *loan_id
      - *episode_number
      - *month
      - *months_in_default
      - {name: kind, data_type: varchar, constraints: [{type: not_null}], description: "`recovery`, `cost` or `drawing`."}
      - {name: origin, data_type: varchar, constraints: [{type: not_null}], description: "`ledger` is a row of `cash_flows`; `balance_change` a change in the balance; `closing_balance` the balance repaid at closure; `cure` the balance at a cure, taken as recovered (paragraph 135); `imputed_interest` interest taken as paid while up to date; `reported_loss` proceeds that the lender's loss implies; `indirect_cost` follows from `indirect_cost_rate`; `accrued_interest` is what the claim accrued."}
      - {name: amount, data_type: double, description: "Positive for money in, negative for money out. Null for unreported proceeds."}
      - {name: discount_factor, data_type: double, description: What one unit in this month is worth in the default month.}
      - {name: discounted_amount, data_type: double, description: "`amount` times `discount_factor`."}

  - name: episode_months
    description: "What was still owed, and what share of it was then lost. One row per episode and month still in default."
    config: {meta: {key: [portfolio, loan_id, episode_number, month], audience: analysts}}
    columns:
      - *portfolio
      - *loan_id
      - *episode_number
      - *month
      - *months_in_default
      - {name: days_past_due, data_type: integer, description: "Null where unknown, and in a month without a row."}
      - {name: balance, data_type: double, description: "The balance at the month's end, or the last one known, after write-offs."}
      - {name: residual_lgd, data_type: double, description: "1 less the later flows, discounted to this month, over the claim: `balance` plus `written_off`. Null if open, excluded or nothing is owed."}
      - {name: written_off, data_type: double, description: What this default has had written off so far.}

  - name: recovery_curves
    description: "How fast each default year recovers. One row per segment, default year and month in default that it has reached."
    config: {meta: {key: [portfolio, segment, default_year, months_in_default], audience: analysts}}
    columns:
      - *portfolio
      - *segment
      - {name: default_year, data_type: integer, constraints: [{type: not_null}], description: The calendar year of default.}
      - *months_in_default
      - {name: episodes_observed, data_type: bigint, constraints: [{type: not_null}], description: Episodes that have been followed this long.}
      - {name: ead, data_type: double, constraints: [{type: not_null}], description: The whole cohort's exposure at default.}
      - {name: net_recoveries, data_type: double, constraints: [{type: not_null}], description: "This month's undiscounted recoveries less costs and drawings, cures' notional ones included."}
      - {name: cumulative_recovery_rate, data_type: double, constraints: [{type: not_null}], description: Net recoveries so far over EAD. Episodes not yet this old enter by the product-limit method.}

  - name: exclusion_waterfall
    description: "How many episodes each filter takes. One row per portfolio and filter, in order."
    config: {meta: {key: [portfolio, step], audience: validators}}
    columns:
      - *portfolio
      - *rules
      - {name: step, data_type: integer, constraints: [{type: not_null}], description: The filter's place in the order. An episode is counted at the first filter that takes it.}
      - {name: exclusion_reason, data_type: varchar, constraints: [{type: not_null}], description: "The filter, as named in default_episodes."}
      - {name: episodes_before, data_type: bigint, constraints: [{type: not_null}], description: Episodes left before it.}
      - {name: episodes_excluded, data_type: bigint, constraints: [{type: not_null}], description: Episodes that it takes.}
      - {name: episodes_after, data_type: bigint, constraints: [{type: not_null}], description: "Episodes left after it, open ones included."}

  - name: loss_reconciliation
    description: "Whether the inputs add up to the lender's own loss, such as Freddie Mac's actual loss. One row per liquidation that reports one."
    config: {meta: {key: [portfolio, loan_id, closing_month], audience: engineers}}
    columns:
      - *portfolio
      - *loan_id
      - {name: closing_month, data_type: date, constraints: [{type: not_null}], description: The month of the liquidation.}
      - {name: balance, data_type: double, description: The balance just before closing.}
      - {name: accrued_interest, data_type: double, description: Unpaid interest at closing. Null where the file has none.}
      - {name: costs, data_type: double, description: Costs in the closing month, or since the snapshot before.}
      - {name: recoveries, data_type: double, description: Proceeds and recoveries in the closing month, or since the snapshot before.}
      - {name: computed_loss, data_type: double, description: "Balance + accrued interest + costs - recoveries, to the cent."}
      - {name: reported_loss, data_type: double, constraints: [{type: not_null}], description: "The lender's figure, positive for a loss."}
      - {name: difference, data_type: double, description: "Computed less reported, to the cent."}
      - {name: is_reconciled, data_type: boolean, description: The two agree to the cent. Null while the proceeds are unreported.}

  - name: row_accounting
    description: "What became of every input row. One row per portfolio, input table and treatment."
    config: {meta: {has_history: true, key: [portfolio, input_table, treatment], audience: engineers}}
    columns:
      - *portfolio
      - {name: input_table, data_type: varchar, constraints: [{type: not_null}], description: "`loan_months`, `defaults` or `cash_flows`."}
      - {name: treatment, data_type: varchar, constraints: [{type: not_null}], description: "Used: `in_episode`, `counted`, `written_off`. Not used: `ignored`, `hand_over`, `never_defaulted`, `after_as_of`, `outside_episodes`, `after_closure`, `before_default`, `after_cure`, `in_default_balance`, `in_closing_balance`."}
      - {name: row_count, data_type: bigint, constraints: [{type: not_null}], description: How many rows.}

  - name: loan_links
    description: "The loans that others replaced. The other marts keep such a history under its first id. One row per link that was followed."
    config: {meta: {key: [portfolio, loan_id, next_loan_id], audience: engineers}}
    columns:
      - *portfolio
      - *loan_id
      - {name: next_loan_id, data_type: varchar, constraints: [{type: not_null}], description: The loan that replaced it.}
      - {name: month, data_type: date, description: The first month in which the later loan's rows stand for it.}
      - {name: share, data_type: double, description: "Its share of the later loan, which is less than 1 where several became one. The hand-over is neither a closure nor a recovery (paragraph 136)."}

  - name: snapshots
    description: "The size of each snapshot of the panel, and of the ledger since the one before. The gate judges the latest."
    config: {meta: {has_history: true, key: [portfolio, month], audience: engineers}}
    columns:
      - *portfolio
      - *month
      - {name: loans, data_type: bigint, description: "The loans that are open in it. Null where the panel has no such snapshot."}
      - {name: balance, data_type: double, description: "What they owe, as the file has it."}
      - {name: late_loans, data_type: bigint, description: "Those of them that are late or flagged as in default."}
      - {name: closures, data_type: bigint, description: "The loans with a closing row."}
      - {name: ledger_entries, data_type: bigint, description: "The entries of `cash_flows`."}
      - {name: ledger_amount, data_type: double, description: "Their amounts, of all kinds together."}
      - {name: unexplained_exits, data_type: bigint, description: "The loans that were open in the snapshot before, and are gone with no closing row."}
