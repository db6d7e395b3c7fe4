# Both families come from the example plugin.
variables: [a, b, c]
frailty: {family: inverse-gaussian, tau: 0.3}
stdf: {family: beta, spread: 2}
