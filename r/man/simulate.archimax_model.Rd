\name{simulate.archimax_model}
\alias{simulate.archimax_model}
\alias{predict.archimax_model}
\alias{parchimax}
\alias{darchimax}
\alias{risk_archimax}
\title{Simulate and Evaluate a Model}
\description{Scenarios, probabilities, densities, predictions and risk figures.}
\usage{
\method{simulate}{archimax_model}(object, nsim = 1, seed = NULL, given = NULL,
         uniform = FALSE, quasi = FALSE, ...)
\method{predict}{archimax_model}(object, newdata, level = c(0.05, 0.5, 0.95), ...)
parchimax(x, model, survival = FALSE, data_units = FALSE, given = NULL, ...)
darchimax(x, model, log = FALSE, data_units = FALSE, ...)
risk_archimax(model, n = 1e6, seed = NULL, level = NULL, layer = NULL,
              given = NULL, data = NULL, ...)
}
\arguments{
\item{object, model}{a model or a fit.}
\item{nsim, n}{the number of rows to simulate.}
\item{seed}{the seed; by default one is drawn from R's generator.}
\item{given}{conditions, such as \code{"a=120"}, \code{"a<120"} or \code{"a>99\%"}.}
\item{uniform}{whether to ignore the margins.}
\item{quasi}{whether to draw from scrambled Sobol points.}
\item{newdata}{rows with missing or censored cells.}
\item{level}{the levels of the quantiles, or of the value at risk.}
\item{x}{one point, or a data frame or matrix of them. Columns are matched by name if they have names.}
\item{survival}{whether to give the probability above the point.}
\item{data_units}{whether the points are in the margins' units, and not in the unit cube.}
\item{log}{whether to give the logarithm.}
\item{layer}{excess-of-loss layers on the weighted sum, such as \code{"10xs5"}.}
\item{data}{the table of the fit, which adds its own figures and the uncertainty of the fit.}
\item{...}{other options of the matching command, such as \code{threads = 1}, \code{accuracy = 1e-3}, \code{weight = c(a = 2)} or \code{above = c(a = 100)}.}
}
\value{
\code{simulate} gives a data frame, and \code{predict} one with a row for each unknown cell. \code{parchimax} and
\code{darchimax} give a vector, with the attribute \code{std_error} if any value is an estimate. \code{risk_archimax}
gives a list with the fields of the command's JSON.
}
\examples{
model <- archimax_model("{variables: [a, b], frailty: {family: clayton, theta: 1}}")
simulate(model, 3, seed = 1, given = "a>99\%")
parchimax(c(0.5, 0.5), model)
predict(model, data.frame(a = 0.9, b = NA))
}
