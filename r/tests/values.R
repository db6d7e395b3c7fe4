# R's own values go in, and come out with their names.
library(archimax)

failure <- function(code) tryCatch({ code; "" }, error = conditionMessage)
near <- function(a, b, tolerance = 1e-7) all(abs(unlist(a) - unlist(b)) < tolerance)

normal <- list(family = "normal", mean = 0, sd = 1)
model <- archimax_model(list(variables = c("a", "b"), margins = list(a = normal, b = modifyList(normal, list(mean = 10)))))
clayton <- archimax_model(list(variables = c("a", "b", "c"), frailty = list(family = "clayton", theta = 2)))
template <- list(frailty = list(family = "clayton"))
rows <- simulate(clayton, 400, seed = 1)

# Models as lists, with a matrix whose names are in another order.
tau <- matrix(c(1, 0.1, 0.2, 0.1, 1, 0.3, 0.2, 0.3, 1), 3, dimnames = rep(list(c("c", "a", "b")), 2))
student <- archimax_model(list(variables = c("a", "b", "c"), stdf = list(family = "t", nu = 4L, tau = tau)))
stopifnot(
  near(dependence_archimax(student, "tau")[rownames(tau), colnames(tau)], tau),
  identical(archimax_model(list_archimax(student)), student),
  length(coef(fit_archimax(simulate(student, 50, seed = 1), template = student, margins = "uniform"))) == 0,
  any(grepl("clayton (theta 2): a, b, c", capture.output(clayton), fixed = TRUE))
)

# Names on vectors, odd tables, times and dates.
prices <- exp(cumsum(simulate(model, 200, seed = 1) / 1000))
rownames(prices) <- format(as.Date("2020-01-01") + 0:199)
times <- data.frame(wait = as.difftime(48 + rows$a, units = "hours"))
nested <- data.frame(a = rows$a)
nested$m <- as.matrix(rows[c("b", "c")])
mean_of <- function(data, name, ...) {
  fit <- suppressWarnings(suppressMessages(fit_archimax(data, template = "{format: 1}", margins = "normal", ...)))
  coef(fit, margins = TRUE)[[paste0("margins.", name, ".mean")]]
}
stopifnot(
  near(parchimax(c(b = 10, a = 0), model, data_units = TRUE), 0.25),
  simulate(model, c(n = 2), seed = c(s = 1), given = c(a = 1))$a == 1,
  simulate(model, 2, seed = 1, given = c(stress = "a>2", b = ">12")) > rep(c(2, 12), each = 2),
  length(coef(fit_archimax(rows, template = template, tail = c(level = 0.8), lower = TRUE))) == 1,
  near(mean_of(prices[200:1, ], "b", log_returns = TRUE), 0.01, 1e-3),
  near(mean_of(times, "wait"), 2 + 0.5 / 24, 0.01),
  identical(fit_archimax(nested, template = template)$variables, c("a", "m.b", "m.c")),
  identical(parchimax(rows[0, ], clayton), numeric()),
  grepl("no rows", failure(fit_archimax(rows[0, ]))),
  grepl("column 2 is NA", failure(fit_archimax(setNames(rows, c("a", NA, "c")))))
)

# Transforms, inference and risk.
fit <- fit_archimax(rows, template = template, compare = list(gumbel = "frailty: {family: gumbel}"))
risk <- risk_archimax(model, n = 1e5, seed = 1, weight = rbind(long = c(b = 1), short = c(b = -1)), layer = "infxs10",
                      above = c(a = 0, b = 10))
stopifnot(
  near(rosenblatt_archimax(rosenblatt_archimax(rows[1:3, ], clayton), clayton, inverse = TRUE), rows[1:3, ]),
  near(stdf_archimax(c(1, 2, 3), clayton), 6),
  identical(sort(reorder_archimax(rows, clayton, seed = 2)$b), sort(rows$b)),
  confint(fit)[1] < 2, confint(fit)[2] > 2,
  near(sqrt(vcov(fit)), fit$details$parameters$std_error),
  abs(cor(residuals(fit))["a", "c"]) < 0.15,
  identical(update(fit, columns = c("a", "b"))$variables, c("a", "b")),
  near(risk$figures$value_at_risk, c(12.326, -7.674), 0.05),
  identical(risk$figures$portfolio, c("long", "short")),
  near(risk$by_layer$expected_loss[1], 0.399, 0.01),
  near(risk$probabilities$probability[1], risk$exceedance$all$probability),
  length(capture.output(risk)) < 20,
  grepl("husler-reiss", plugins_archimax()$text)
)

# Pictures reach the device.
file <- tempfile(fileext = ".pdf")
pdf(file, compress = FALSE)
for (kind in c("pairs", "tails", "return_levels", "residuals", "scatter", "trees", "heatmap")) plot(fit, kind)
plot(clayton, "contour", columns = c("a", "b"), return_period = 10)
plot_archimax(rows)
invisible(dev.off())
pair <- submodel_archimax(clayton, c("a", "b"))
stopifnot(
  sum(grepl("/Type /Page ", readLines(file, warn = FALSE), useBytes = TRUE)) == 9,
  near(parchimax(contours_archimax(pair, 10, "or")[1:2], pair), 0.9)
)

if (.Platform$OS.type == "unix") {
  stopifnot(grepl("PSOCK", parallel::mclapply(1:2, function(k) failure(simulate(model, 3)), mc.cores = 2)[[1]]))
}
