variables: 6
frailty:
  family: frank
  tau: 0.15
  children:
    - {tau: 0.45, variables: [u1, u2, u3]}
    - {tau: 0.35, variables: [u4, u5, u6]}
stdf: {family: husler-reiss, variogram: 2}
