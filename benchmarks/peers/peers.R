# Times R's copula and mev on a model of two levels, and writes what they computed.
# Arguments: the task (sample, density, fit, rosenblatt or inverse), the rows, the model as an R expression, the input file, the output file.
# Both files hold little-endian doubles, column by column. It prints the best seconds per row.

arguments <- commandArgs(trailingOnly = TRUE)
task <- arguments[1]
n <- as.integer(arguments[2])
model <- dget(arguments[3])
d <- model$d
suppressMessages(library(copula))

#' @param tree list(family, value, sectors), each sector being list(value, columns)
#' @param theta function(numeric) numeric, from a node's value to its theta
#' @return outer_nacopula
nested <- function(tree, family = tree$family, theta = identity) {
  sectors <- lapply(tree$sectors, function(sector) list(theta(sector$value), sector$columns))
  onacopulaL(family, if (length(sectors)) list(theta(tree$value), NULL, sectors) else list(theta(tree$value), 1:d))
}

#' @param tree list(family, value, sectors)
#' @param diagonal numeric
#' @return matrix, d by d
pairwise <- function(tree, diagonal) {
  values <- matrix(tree$value, d, d)
  for (sector in tree$sectors) values[sector$columns, sector$columns] <- sector$value
  diag(values) <- diagonal
  values
}

#' @param tree list(family, value, sectors, nu)
#' @return matrix, n by d, with Exp(1) margins
exponentials <- function(tree) {
  switch(tree$family,
    "logistic" = -log(rnacopula(n, nested(tree, "Gumbel", function(alpha) 1 / alpha))),
    "negative-logistic" = 1 / mev::rmev(n, d, param = tree$value, model = "neglog"),
    "extremal-t" = 1 / mev::rmev(n, d, param = tree$nu, sigma = pairwise(tree, 1), model = "xstud"),
    "husler-reiss" = 1 / mev::rmev(n, d, sigma = pairwise(tree, 0) / 4, model = "hr")
  )
}

#' @return tCopula, with a full matrix
student <- function() tCopula(P2p(pairwise(model$stdf, 1)), d, dispstr = "un", df = model$stdf$nu)

#' @return matrix, n by d, with uniform margins
draw <- function() {
  if (identical(model$stdf$family, "t")) return(rCopula(n, student()))
  if (is.null(model$stdf)) return(rnacopula(n, nested(model$frailty)))
  e <- exponentials(model$stdf)
  tree <- model$frailty
  if (is.null(tree)) return(exp(-e))
  family <- getAcop(tree$family)
  v0 <- family@V0(n, tree$value)
  if (!length(tree$sectors)) return(family@psi(e / v0, tree$value))
  for (sector in tree$sectors) {
    e[, sector$columns] <- family@psi(e[, sector$columns] / family@V01(v0, tree$value, sector$value), sector$value)
  }
  e
}

#' @param u matrix, n by d
#' @return numeric, the log-likelihood
likelihood <- function(u, tree = model$frailty) {
  if (is.null(tree)) return(sum(dCopula(u, student(), log = TRUE)))
  if (length(tree$sectors)) nacLL(nested(tree), u) else sum(dCopula(u, archmCopula(tolower(tree$family), tree$value, d), log = TRUE))
}

#' @param u matrix, n by d
#' @return numeric, the largest log-likelihood; the search starts at the true values
fit <- function(u) {
  tree <- model$frailty
  loss <- function(x) {
    tree$value <- x[1]
    for (k in seq_along(tree$sectors)) tree$sectors[[k]]$value <- x[1] + x[k + 1]
    -likelihood(u, tree)
  }
  start <- c(tree$value, sapply(tree$sectors, function(sector) sector$value - tree$value))
  -optim(start, loss, method = "L-BFGS-B", lower = c(1.001, rep(0.001, length(tree$sectors))))$value
}

work <- draw
if (task != "sample") {
  suppressMessages(source(system.file("Rsource", "dnac.R", package = "copula")))
  points <- matrix(readBin(arguments[4], "double", n * d, endian = "little"), n, d)
  transform <- function() cCopula(points, archmCopula(tolower(model$frailty$family), model$frailty$value, d), inverse = task == "inverse")
  work <- switch(task, fit = function() fit(points), density = function() likelihood(points), transform)
}
set.seed(1)
times <- numeric()
while (length(times) < 2 || (sum(times) < 2 && length(times) < 20)) {
  start <- Sys.time()
  result <- work()
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
}
writeBin(as.vector(result), arguments[5], endian = "little")
cat(min(times) / n, "\n")
