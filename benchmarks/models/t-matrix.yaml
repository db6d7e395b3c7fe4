variables: 5
stdf: {family: t, nu: 5, sites: [0, 1, 2.5, 3, 5], range: 4, smoothness: 1}
