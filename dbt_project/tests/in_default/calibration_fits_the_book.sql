-- `lgd build` prints these rows to the user.
select message from {{ ref("int_calibration_errors") }}
