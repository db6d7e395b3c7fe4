variables: 4
frailty: {family: frank, tau: 0.35}
stdf: {family: negative-logistic, theta: 0.8}
