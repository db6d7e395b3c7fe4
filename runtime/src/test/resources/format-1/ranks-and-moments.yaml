format: 1
variables: [a, b, c, d, e]
stdf:
  family: independence
  children:
    - {family: gaussian, name: property, variables: [a, b], spearman: [[1, 0.5], [0.5, 1]], nearest: true}
    - {family: t, nu: 4, variables: [c, d], tau: 0.25}
margins:
  a: {family: gamma, mean: 200, sd: 20}
  b: {family: lognormal, mean: 100, sd: 30}
  c: {family: empirical, sample: [3, 1, 4, 1, 5, 9, 2, 6]}
  d: {family: normal, mean: 0, sd: 1}
  e: {family: exponential, rate: 2}
