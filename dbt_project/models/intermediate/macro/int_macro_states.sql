{{ macro_states(ref("int_macro_by_frequency")) }}
