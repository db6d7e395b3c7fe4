# With ARCHIMAX_CLONE set to a clone, this also holds the package to that clone's command and manual.
library(archimax)

failure <- function(code) tryCatch({ code; "" }, error = conditionMessage)

clayton <- archimax_model("{variables: [a, b c], frailty: {family: clayton, theta: 1}}")
rows <- simulate(clayton, 400, seed = 1)
fit <- fit_archimax(rows, template = "frailty: {family: clayton}")
stopifnot(
  identical(names(rows), c("a", "b c")),
  abs(coef(fit)[["frailty.theta"]] - 1) < 0.3,
  isTRUE(all.equal(AIC(fit), summary(fit)$aic)),
  isTRUE(all.equal(parchimax(c(0.5, 0.5), clayton), 1 / 3)),
  isTRUE(all.equal(darchimax(cbind(0.5, 0.5), clayton, log = TRUE), log(32 / 27))),
  identical(dim(simulate(fit, 0)), c(0L, 2L)),
  identical({ set.seed(1); simulate(fit, 2) }, { set.seed(1); simulate(unserialize(serialize(fit, NULL)), 2) }),
  grepl("`tail = 0.9`", failure(fit_archimax(rows, lower = TRUE)), fixed = TRUE),
  grepl("no column 'd'", failure(fit_archimax(rows, columns = "d"))),
  grepl("`log_returns = TRUE`", tryCatch(fit_archimax(exp(cumsum(rows - 0.5)), template = "frailty: {family: frank}"),
                                         warning = conditionMessage), fixed = TRUE)
)

clone <- Sys.getenv("ARCHIMAX_CLONE")
if (nzchar(clone)) {
  command <- function(...) system2(file.path(clone, "archimax"), shQuote(c(...)), stdout = TRUE, stderr = FALSE)
  agrees <- function(ours, ...) isTRUE(all.equal(ours, read.csv(text = command(...), check.names = FALSE), tolerance = 1e-12))
  claims <- file.path(clone, "examples/data/simulated-claims.csv")
  file <- tempfile(fileext = ".yaml")
  gaps <- tempfile(fileext = ".csv")
  command("fit", claims, "--margins", "empirical-gpd", "--families", "clayton,gumbel", "-o", file)
  model <- read_archimax(file)
  fit <- fit_archimax(read.csv(claims), margins = "empirical-gpd", families = c("clayton", "gumbel"))
  given <- paste0(model$variables[1], ">90%")
  row <- round(simulate(model, 1, seed = 1), 2)
  row[[2]] <- NA
  write.csv(row, gaps, row.names = FALSE)
  risk <- risk_archimax(model, n = 1e5, seed = 1, level = 0.99)
  printed <- grep('"value_at_risk" :', command("risk", file, "-n", "100000", "--seed", "1", "--json"), value = TRUE)[1]
  page <- report_archimax(fit, tempfile(fileext = ".html"))
  plugged <- file.path(clone, "examples/plugin/model.yaml")
  jar <- max(Sys.glob(file.path(clone, "examples/plugin/target/*.jar")))
  stopifnot(
    isTRUE(all.equal(simulate(fit, 100, seed = 1), simulate(model, 100, seed = 1), tolerance = 1e-6)),
    agrees(simulate(model, 2000, seed = 1, given = given), "sample", file, "-n", "2000", "--seed", "1", "--given", given),
    agrees(predict(model, row), "predict", file, gaps),
    agrees(simulate(read_archimax(plugged, plugins = jar), 5, seed = 1), "sample", plugged, "-n", "5", "--seed", "1", "--plugins", jar),
    isTRUE(all.equal(risk$levels[[1]]$value_at_risk, as.numeric(gsub(".*: |,", "", printed)))),
    any(grepl("Return levels", readLines(page))),
    identical(read_archimax({ write_archimax(model, file); file }), model)
  )

  # A small heap gives the same rows, in several stretches. An interrupt then ends a long fit, and R goes on.
  script <- tempfile(fileext = ".R")
  writeLines(c(
    "library(archimax)",
    "model <- archimax_model('{variables: 10, frailty: {family: clayton, theta: 2}}')",
    "rows <- simulate(model, 1e6, seed = 1)",
    "system(paste('(sleep 2; kill -INT', Sys.getpid(), ')'), wait = FALSE)",
    "outcome <- tryCatch(fit_archimax(rows[1:5000, ], 'frailty: {family: clayton}', goodness_of_fit = 1e5), interrupt = function(any) 'cancelled')",
    "cat(outcome, sprintf('%a', rows[1e6, 10]), nrow(simulate(model, 3)))"), script)
  last <- simulate(archimax_model("{variables: 10, frailty: {family: clayton, theta: 2}}"), 1e6, seed = 1)[1e6, 10]
  stopifnot(identical(system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE, env = "ARCHIMAX_OPTS=-Xmx100m", timeout = 120),
                      paste("cancelled", sprintf("%a", last), 3)))

  # Names outside ASCII survive in the C locale.
  writeLines(c("library(archimax)",
               "model <- archimax_model(list(variables = c('\\u00e9', 'b')))",
               "parts <- suppressWarnings(risk_archimax(model, n = 1e4, weight = c(2, 1)))$contributions",
               "cat(identical(parts$variable[1], '\\u00e9'), identical(names(simulate(model))[1], '\\u00e9'))"), script)
  stopifnot(identical(system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE, env = "LC_ALL=C"), "TRUE TRUE"))

  # Every command has its form in the manual, and the recipes give what their own true models imply.
  lines <- readLines(file.path(clone, "docs/r.md"))
  forms <- strcapture("^\\| `(\\w+)` \\| `(\\w+)`", grep("^\\| `", lines, value = TRUE), data.frame(command = "", form = ""))
  commands <- sub("^  ([a-z]+) .*", "\\1", grep("^  [a-z]+  ", command("--help"), value = TRUE))
  stopifnot(setequal(forms$command, setdiff(commands, "completion")), vapply(forms$form, exists, NA))
  manual <- paste(lines, collapse = "\n")
  pdf(NULL)
  setwd(clone)
  Sys.unsetenv("R_TESTS")
  for (block in regmatches(manual, gregexpr("(?s)(?<=```r\n).*?(?=```)", manual, perl = TRUE))[[1]]) eval(parse(text = block))
  stopifnot(
    abs(mean(totals) / (40 * mean(rowSums(claims[fit$variables]))) - 1) < 0.1,
    abs(mean(breaches) - 0.05) < 0.03,
    abs(log(years * 365 * parchimax(rep(1 - exp(-6), 2), pair, survival = TRUE))) < 0.5,
    coverage >= 0.8
  )
}
