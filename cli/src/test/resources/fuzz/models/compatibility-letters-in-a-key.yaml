# Written by hand, with each way to give a Gaussian tree.
variables: 12
frailty: {family: clayton, theta: 0.5}
stdf:
  family: independence
  children:
    - family: brown-resnick
      vario™—am: 2
      variables: [u1]
      children: [{variogram: [[0, 0.5], [0.5, 0]], variables: [u2, u3]}]
    - family: husler-reiss
      covariance: [[0.6, 0.2], [0.2, 0.9]]
      variables: [u4]
      children: [{covariance: 0.3, variables: [u5, u6]}]
    - family: extremal-t
      nu: 3.5
      correlation: 0.2
      variables: [u7]
      children: [{correlation: 0.7, variables: [u8, u9]}]
    - {family: schlather, correlation: [[1, -0.3, 0.4], [-0.3, 1, 0.2], [0.4, 0.2, 1]], variables: [u10, u11, u12]}
