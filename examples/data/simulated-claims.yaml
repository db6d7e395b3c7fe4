# An invented insurer: the model that simulated-claims.csv was drawn from. Those data are simulated, not real:
#   archimax sample simulated-claims.yaml -n 1000 --seed 1, rounded to two decimals.
variables: [fire, flood, storm, motor, liability]
frailty: {family: clayton, tau: 0.15}
stdf:
  family: logistic
  tau: 0.1
  children:
    - tau: 0.35
      variables: [fire]
      children:
        - {tau: 0.6, variables: [flood, storm]}
    - {tau: 0.45, variables: [motor, liability]}
margins:
  fire: {family: lognormal, mu: 4, sigma: 0.6}
  flood: {family: lognormal, mu: 3, sigma: 0.9}
  storm: {family: lognormal, mu: 3.5, sigma: 0.8}
  motor: {family: gamma, shape: 12, scale: 10}
  liability: {family: gamma, shape: 4, scale: 15}
