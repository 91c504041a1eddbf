-- `lgd build` prints these rows to the user.
select {{ misfit("portfolio", "problem") }} as message
from ({{ python_output(ref("fit_lgd_models"), "misfits") }})
