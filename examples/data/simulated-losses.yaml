# The model behind simulated-losses.csv, which holds `sample -n 1000 --seed 3` rounded to two decimals.
variables: [flood, storm, motor, liability]
frailty:
  family: gumbel
  theta: 1.2
  children:
    - {theta: 2.2, variables: [flood, storm]}
    - {theta: 1.7, variables: [motor, liability]}
margins:
  flood: {family: gev, location: -25, scale: 30, shape: 0.25, minimum: 0}
  storm: {family: gev, location: 0, scale: 25, shape: 0.2, minimum: 0}
  motor: {family: gamma, shape: 6, scale: 12}
  liability: {family: lognormal, mu: 3.8, sigma: 0.9, maximum: 150}
