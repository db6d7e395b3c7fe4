# Written by hand, with every key of format 1 outside the Gaussian families.
format: 1
variables: [a, NO, 2020, "d, e", f, g, h, i, j, k, l]
frailty:
  family: independence
  children:
    - family: amh
      tau: 0.1
      variables: [a]
      children:
        - {family: clayton, theta: 2, variables: [NO, 2020]}
    - {family: Gumbel, tau: 0.3, power: 1.2, variables: ["d, e", f]}
    - family: frank
      theta: 2
      variables: [g]
      children: [{tau: 0.5, variables: [h, i]}]
    - {family: joe, theta: 1.5, variables: [j, k, l]}
stdf:
  family: independence
  children:
    - {family: galambos, theta: 1, variables: [NO, 2020]}
    - {family: comonotone, variables: [h, i]}
    - family: gumbel
      alpha: 0.8
      variables: [j]
      children: [{tau: 0.5, variables: [k, l]}]
flip: [f]
margins:
  a: {family: normal, mean: 0, sd: 1}
  NO: {family: lognormal, mu: 0, sigma: 1}
  2020: {family: t, location: 0, scale: 1, nu: 3}
  "d, e": {family: gamma, shape: 2, scale: 1}
  f: {family: exponential, rate: 2}
  g: {family: weibull, shape: 2, scale: 1}
  h: {family: pareto, scale: 1, shape: 3}
  i: {family: gev, location: 0, scale: 1, shape: 0.1}
  j: {family: generalised-pareto, location: 0, scale: 1, shape: 0.1}
  k: {family: empirical, probabilities: [0.1, 0.5, 0.9], quantiles: [0, 1, 3]}
  l: {family: empirical-gpd, probabilities: [0.1, 0.9], quantiles: [0, 1], scale: 1, shape: 0.2, lower-scale: 1, lower-shape: 0}
