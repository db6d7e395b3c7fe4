variables: 6
stdf:
  family: husler-reiss
  variogram: 4
  children:
    - {variogram: 0.8, variables: [u1, u2, u3]}
    - {variogram: 1.6, variables: [u4, u5]}
