{{ config(materialized="fresh_view") }}

{{ python_output(ref("apply_multistate"), "residuals_now") }}
