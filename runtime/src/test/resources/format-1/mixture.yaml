format: 1
variables: [a, b]
stdf:
  family: t-mixture
  name: weather
  nu: 8
  components:
    - {weight: 0.75, location: 0, scale: 1, correlation: 0.3}
    - {weight: 0.25, location: [2, 1], scale: [1, 1.5], correlation: [[1, 0.8], [0.8, 1]]}
margins:
  a: {family: gamma, shape: 0.8, scale: 6, minimum: 0, atom: 0.6}
  b: {family: log-pearson3, mean: 2, sd: 0.2, skew: 0.4}
fitted:
  rows: 120
  log-returns: true
  doubts:
    - {about: margins, side: upper, variables: [b], text: a single value drives the upper tail of b}
