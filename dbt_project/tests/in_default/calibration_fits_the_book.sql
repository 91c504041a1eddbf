{{ config(meta={"refuses": true}) }}

select message from {{ ref("int_calibration_errors") }}
