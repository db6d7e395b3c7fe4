# Fits a data frame and draws scenarios, through rJava. Usage: Rscript scenarios.R UNPACKED_ZIP
library(rJava)

home <- commandArgs(trailingOnly = TRUE)[1]
invisible(.jinit(list.files(file.path(home, "lib"), full.names = TRUE)))

frame <- Filter(is.numeric, read.csv(file.path(home, "examples/data/simulated-claims.csv")))
rows <- .jarray(1.0 * as.matrix(frame), dispatch = TRUE) # NA is a missing cell
archimax <- J("org.archimax.Archimax")$create()
fit <- archimax$fit(J("org.archimax.fit.Observations")$of(names(frame), rows))
scenarios <- .jcall(archimax$copula(fit$model()), "[[D", "sample", 10000L, .jlong(42), simplify = TRUE)
colnames(scenarios) <- names(frame)
archimax$close()

for (line in c(as.list(fit$verdict()), as.list(fit$warnings()))) writeLines(.jstrVal(line))
print(summary(scenarios))
stopifnot(abs(cor(scenarios, method = "spearman") - cor(frame, method = "spearman")) < 0.1)
