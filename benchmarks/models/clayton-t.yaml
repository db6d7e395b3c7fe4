variables: 4
frailty: {family: clayton, tau: 0.3}
stdf: {family: t, nu: 6, sites: [0, 1, 3, 6], range: 3, smoothness: 1}
