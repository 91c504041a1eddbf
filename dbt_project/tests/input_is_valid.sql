{{ config(meta={"refuses": true}) }}

select message from {{ ref("int_input_errors") }}
