variables: 6
frailty: {family: joe, tau: 0.3, children: [{tau: 0.55, variables: [u1, u2, u3]}]}
flip: [u1, u2, u3, u4, u5]
