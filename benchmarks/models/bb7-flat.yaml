variables: 3
frailty: {family: bb7, theta: 1.8, delta: 1.2}
