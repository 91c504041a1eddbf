{{ as_predictors(ref("int_macro_by_frequency")) }}
