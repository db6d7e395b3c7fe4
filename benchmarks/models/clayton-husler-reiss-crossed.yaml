variables: 8
frailty:
  family: clayton
  tau: 0.15
  children:
    - {tau: 0.5, variables: [u1, u2, u3, u4]}
    - {tau: 0.35, variables: [u5, u6, u7, u8]}
stdf:
  family: husler-reiss
  variogram: 5
  children:
    - {variogram: 1, variables: [u3, u4, u5]}
    - {variogram: 1.5, variables: [u7, u8]}
