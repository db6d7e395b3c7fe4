variables: 4
frailty: {family: clayton, tau: 0.3}
stdf: {family: schlather, correlation: 0.3}
