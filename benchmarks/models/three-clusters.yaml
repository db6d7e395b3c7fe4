variables: 9
frailty:
  family: independence
  children:
    - {family: clayton, tau: 0.5, variables: [u1, u2, u3]}
    - {family: gumbel, tau: 0.4, variables: [u4, u5, u6]}
    - {family: frank, tau: 0.6, variables: [u7, u8]}
