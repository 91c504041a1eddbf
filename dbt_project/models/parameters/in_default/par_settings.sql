select resolved_settings as settings from {{ source("landing", "request") }}
