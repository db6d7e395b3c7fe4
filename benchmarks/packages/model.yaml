# Twenty variables with margins, for the time of a call from Python and R.
variables: [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16, x17, x18, x19, x20]
frailty:
  family: gumbel
  tau: 0.2
  children:
    - {tau: 0.5, variables: [x1, x2, x3, x4, x5]}
    - {tau: 0.5, variables: [x6, x7, x8, x9, x10]}
    - {tau: 0.5, variables: [x11, x12, x13, x14, x15]}
    - {tau: 0.5, variables: [x16, x17, x18, x19, x20]}
margins:
  x1: {family: gamma, shape: 1, scale: 10}
  x2: {family: gamma, shape: 2, scale: 10}
  x3: {family: gamma, shape: 3, scale: 10}
  x4: {family: gamma, shape: 4, scale: 10}
  x5: {family: gamma, shape: 5, scale: 10}
  x6: {family: gamma, shape: 6, scale: 10}
  x7: {family: gamma, shape: 7, scale: 10}
  x8: {family: gamma, shape: 8, scale: 10}
  x9: {family: gamma, shape: 9, scale: 10}
  x10: {family: gamma, shape: 10, scale: 10}
  x11: {family: gamma, shape: 11, scale: 10}
  x12: {family: gamma, shape: 12, scale: 10}
  x13: {family: gamma, shape: 13, scale: 10}
  x14: {family: gamma, shape: 14, scale: 10}
  x15: {family: gamma, shape: 15, scale: 10}
  x16: {family: gamma, shape: 16, scale: 10}
  x17: {family: gamma, shape: 17, scale: 10}
  x18: {family: gamma, shape: 18, scale: 10}
  x19: {family: gamma, shape: 19, scale: 10}
  x20: {family: gamma, shape: 20, scale: 10}
