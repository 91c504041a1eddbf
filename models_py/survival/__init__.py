"""Loan-level LGD: survival models of recoveries, their benchmarks, and a multistate challenger."""
