variables: [flood, storm, hail, motor, liability]
frailty:    # Clayton generators bind the small values
  family: clayton
  tau: 0.2
  children:
    - {tau: 0.4, variables: [flood, storm, hail]}
    - {tau: 0.6, variables: [motor, liability]}
stdf:       # logistic tail functions bind the large ones
  family: logistic
  alpha: 0.9
  children:
    - {alpha: 0.5, variables: [flood, storm]}
    - {alpha: 0.6, variables: [hail, motor]}
