{{ as_predictors(ref("int_macro_as_monthly")) }}
