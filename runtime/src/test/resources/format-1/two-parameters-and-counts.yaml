format: 1
variables: [a, b, c, d, e, f, g, h, i]
frailty:
  family: independence
  children:
    - {family: bb6, theta: 1.5, delta: 1.2, variables: [a, b]}
    - {family: bb7, tau: 0.4, delta: 0.8, variables: [c, d]}
    - {family: bb8, theta: 3, delta: 0.7, variables: [e], children: [{theta: 5, variables: [f, g]}]}
    - {family: bb9, theta: 2, delta: 0.5, variables: [h, i]}
margins:
  a: {family: bernoulli, p: 0.3}
  b: {family: poisson, mean: 4}
  c: {family: negative-binomial, mean: 5, size: 2}
  d: {family: beta, alpha: 2, beta: 3, minimum: 1, maximum: 6}
  e: {family: lognormal, mu: 0, sigma: 1, maximum: 3}
  f: {family: normal, mean: 1, sd: 2, minimum: 0}
  g: {family: empirical, step: 1, probabilities: [0, 0.4, 0.9, 1], quantiles: [0, 0, 5, 9]}
