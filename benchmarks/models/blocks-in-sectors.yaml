variables: 7
frailty:
  family: clayton
  tau: 0.2
  children:
    - {tau: 0.35, variables: [u1, u2, u3]}
    - {tau: 0.45, variables: [u4, u5, u6]}
stdf:
  family: independence
  children:
    - {family: husler-reiss, variogram: 1.5, variables: [u1, u2, u3]}
    - {family: logistic, tau: 0.3, variables: [u4, u5, u6]}
