{{ config(meta={"refuses": true}) }}

select {{ misfit("portfolio", "problem") }} as message
from ({{ python_output(ref("apply_projection"), "misfits") }})
