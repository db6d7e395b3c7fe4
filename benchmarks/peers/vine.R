# Rscript vine.R FILES scores a vine, chosen by BIC, on the rows that `benchmarks/run quality FILES` scores.
library(VineCopula)
for (name in commandArgs(trailingOnly = TRUE)) {
  table <- as.matrix(Filter(is.numeric, read.csv(sub(":returns$", "", name))))
  if (endsWith(name, ":returns")) table <- diff(log(table))
  ranks <- pobs(na.omit(table))
  odd <- seq_len(nrow(ranks)) %% 2 == 1
  vine <- RVineStructureSelect(ranks[odd, ], selectioncrit = "BIC", indeptest = TRUE)
  cat(basename(name), round(RVineLogLik(ranks[!odd, ], vine)$loglik / sum(!odd), 3), "\n")
}
