variables: 3
frailty: {family: amh, theta: 0.8}
stdf: {family: asymmetric-logistic, alpha: 0.3, weights: [0.9, 0.7, 0.4]}
