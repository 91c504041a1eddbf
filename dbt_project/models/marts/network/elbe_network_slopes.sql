{{ python_output_as_mart(ref("fit_elbe_network"), "slopes") }}
