variables: 6
frailty:
  family: clayton
  tau: 0.1
  children:
    - {tau: 0.45, variables: [u1, u2, u3]}
    - {tau: 0.45, variables: [u4, u5, u6]}
stdf:
  family: independence
  children:
    - {family: logistic, tau: 0.5, variables: [u1, u4]}
    - {family: logistic, tau: 0.4, variables: [u2, u5, u6]}
