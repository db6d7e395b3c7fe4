variables: 12
frailty:
  family: clayton
  tau: 0.15
  children:
    - {tau: 0.4, variables: [u1, u2, u3, u4]}
    - {tau: 0.3, variables: [u5, u6, u7, u8]}
    - {tau: 0.5, variables: [u9, u10, u11]}
stdf:
  family: extremal-t
  nu: 5
  correlation: 0.5
  children:
    - {correlation: 0.85, variables: [u5, u6, u7, u8]}
