variables: 5
frailty: {family: gumbel, tau: 0.1, children: [{tau: 0.5, variables: [u2, u4]}, {tau: 0.35, variables: [u1, u5]}]}
stdf: {family: extremal-t, nu: 2, correlation: 0.4}
