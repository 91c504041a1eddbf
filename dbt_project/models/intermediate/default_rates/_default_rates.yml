models:
  - name: fit_forecasts
    description: "Fits, tests and combines the time-series forecasts of default rates. One row per row of each output, which `output` names."
    config: {meta: {key: null}}

  - name: int_findings_default_rates
    description: "Findings about default rates and their forecasts. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_forecast_scenarios
    description: "How far each scenario takes each predictor from its base. One row per forecast series (`owner`), scenario, predictor and step ahead."
    config: {meta: {key: [owner, scenario, variable, step]}}

  - name: int_forecast_targets
    description: "The series to forecast, with their logits. One row per series and period."
    config: {meta: {key: [series, period]}}

  - name: int_forecasts
    description: "Each model's forecasts with their intervals, from today and from past origins. One row per series, model, origin and horizon."
    config: {meta: {key: [series, model, origin, horizon]}}
