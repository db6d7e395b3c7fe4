variables: 20
frailty:
  family: clayton
  tau: 0.2
  children:
    - {tau: 0.45, variables: [u1, u2, u3, u4, u5, u6]}
    - {tau: 0.35, variables: [u7, u8, u9, u10, u11, u12, u13, u14]}
stdf:
  family: independence
  children:
    - {family: logistic, tau: 0.3, variables: [u7, u8, u9, u10, u11, u12, u13, u14]}
