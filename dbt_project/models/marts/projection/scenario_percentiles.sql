select * from ({{ python_output(ref("simulate_losses"), "scenarios") }})
order by portfolio, horizon_months, loss, scenario
