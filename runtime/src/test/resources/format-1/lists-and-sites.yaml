format: 1
variables: [a, b, c, d, e, f, g, h]
frailty: {family: bb1, theta: 0.5, delta: 1.3}
stdf:
  family: independence
  children:
    - {family: asymmetric-logistic, variables: [a, b], alpha: 0.4, weights: [0.9, 0.5]}
    - {family: max-linear, variables: [c, d], loadings: [[0.7, 0.3], [0.2, 0.8]]}
    - {family: husler-reiss, variables: [e, f], sites: [[0, 0], [3, 4]], range: 6, smoothness: 1.5}
    - {family: extremal-t, variables: [g, h], nu: 3, sites: [[0], [2]], range: 5, smoothness: 1}
