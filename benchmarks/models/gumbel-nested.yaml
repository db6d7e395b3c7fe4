variables: 7
frailty:
  family: gumbel
  tau: 0.25
  children:
    - {tau: 0.5, variables: [u1, u4, u7]}
    - {tau: 0.4, variables: [u2], children: [{tau: 0.7, variables: [u3, u6]}]}
