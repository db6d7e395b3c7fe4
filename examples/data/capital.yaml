# Rank correlations and moments from experts, without data.
variables: [motor, liability, fire, storm]
stdf:
  family: t
  nu: 4
  nearest: true
  tau:
    - [1,    0.5,  0.25, 0]
    - [0.5,  1,    0,    0.25]
    - [0.25, 0,    1,    0.75]
    - [0,    0.25, 0.75, 1]
margins:
  motor: {family: gamma, mean: 200, sd: 20}
  liability: {family: lognormal, mean: 100, sd: 30}
  fire: {family: lognormal, mean: 60, sd: 25}
  storm: {family: lognormal, mean: 40, sd: 40}
