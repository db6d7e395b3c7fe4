format: 1
variables: [a, b, c, d, e, f]
stdf:
  family: independence
  children:
    - {family: t, nu: 4, correlation: [[1, -0.3], [-0.3, 1]], variables: [a, b]}
    - {family: gaussian, sites: [[0, 0, 0], [1, 2, 2]], range: 5, smoothness: 1.5, variables: [c, d]}
    - {family: dirichlet, alpha: [1, 2.5], variables: [e, f]}
margins:
  a: {family: lognormal, mu: 1, sigma: 1, truncation: 2}
  b: {family: burr, shape1: 2, shape2: 1.5, scale: 10}
  c: {family: log-logistic, shape: 3, scale: 5}
  d: {family: pearson3, mean: 10, sd: 2, skew: -0.5}
per-year: 197
fitted:
  rows: 2167
  side: upper
  tail: 0.9
  misses:
    - {side: upper, variables: [a, b], text: "gives too few rows in which a and b are both large"}
