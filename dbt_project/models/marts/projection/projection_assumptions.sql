{{ python_output_as_mart(ref("apply_projection"), "assumptions") }}
