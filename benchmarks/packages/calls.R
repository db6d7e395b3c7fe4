# Times a small and a large sample from R. Run it from the project's root.
library(archimax)
model <- read_archimax("benchmarks/packages/model.yaml")

milliseconds <- function(rows, repeats) {
  seconds <- replicate(repeats, {
    start <- Sys.time()
    simulate(model, rows, seed = 1)
    as.numeric(Sys.time() - start, units = "secs")
  })
  sprintf("%.2f ms\n", 1000 * min(seconds))
}

cat("R, 10 rows:", milliseconds(10, 2000))
cat("R, a million rows:", milliseconds(1e6, 15))
