"""Project every loan through arrears, default and repayment, and value what it loses."""
