\name{risk_archimax}
\alias{risk_archimax}
\alias{print.archimax_risk}
\alias{as.data.frame.archimax_risk}
\title{Risk Figures of a Model}
\description{Value at risk and expected shortfall of a weighted sum with their allocation, excess-of-loss layers, and the probabilities of passing thresholds.}
\usage{
risk_archimax(model, n = 1e6, seed = NULL, level = NULL, layer = NULL,
              given = NULL, data = NULL, weight = NULL, portfolios = NULL, ...)
}
\arguments{
\item{model}{a model or a fit.}
\item{n}{the number of rows to simulate.}
\item{seed}{the seed; by default one is drawn from R's generator.}
\item{level}{the levels of the value at risk; 0.99 by default.}
\item{layer}{excess-of-loss layers on the weighted sum, such as \code{"10xs5"}.}
\item{given}{the conditions of a stress test, as in \code{\link{simulate.archimax_model}}.}
\item{data}{the table of the fit, which adds its own figures and the uncertainty of the fit.}
\item{weight}{a named vector of weights, in which a variable that is left out weighs 1, or one number for each variable.}
\item{portfolios}{a data frame or matrix with a row for each portfolio and a column for any of the variables. The others weigh 0.}
\item{...}{other options of the command \command{archimax risk}, such as \code{above = c(a = 100)}, \code{lower = TRUE}, \code{revalue = TRUE} or \code{importance = FALSE}.}
}
\value{
A list with the data frames \code{figures}, \code{contributions}, \code{sectors}, \code{by_layer} and
\code{probabilities}, and with the fields of the command's JSON. Each estimate has its standard error beside it.
}
\examples{
loss <- list(family = "gamma", mean = 10, sd = 5)
model <- archimax_model(list(variables = c("a", "b"), stdf = list(family = "gaussian", tau = 0.3),
                             margins = list(a = loss, b = loss)))
risk <- risk_archimax(model, n = 1e5, seed = 1, level = c(0.99, 0.9999))
risk
risk$contributions
}
