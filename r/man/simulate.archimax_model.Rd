\name{simulate.archimax_model}
\alias{simulate.archimax_model}
\alias{predict.archimax_model}
\alias{parchimax}
\alias{darchimax}
\alias{stdf_archimax}
\alias{rosenblatt_archimax}
\alias{reorder_archimax}
\title{Simulate and Evaluate a Model}
\description{Scenarios, probabilities, densities, predictions and transforms.}
\usage{
\method{simulate}{archimax_model}(object, nsim = 1, seed = NULL, given = NULL,
         uniform = FALSE, quasi = FALSE, ...)
\method{predict}{archimax_model}(object, newdata, level = c(0.05, 0.5, 0.95), ...)
parchimax(x, model, survival = FALSE, data_units = FALSE, given = NULL, ...)
darchimax(x, model, log = FALSE, data_units = FALSE, ...)
stdf_archimax(x, model, ...)
rosenblatt_archimax(x, model, inverse = FALSE, data_units = FALSE, seed = 1, ...)
reorder_archimax(x, model, seed = NULL, ...)
}
\arguments{
\item{object, model}{a model or a fit.}
\item{nsim}{the number of rows to simulate.}
\item{seed}{the seed; by default one is drawn from R's generator.}
\item{given}{conditions, such as \code{"a=120"}, \code{"a<120"} or \code{"a>99\%"}, or by name as in \code{c(a = 120)}.}
\item{uniform}{whether to ignore the margins.}
\item{quasi}{whether to draw from scrambled Sobol points.}
\item{newdata}{rows with missing or censored cells.}
\item{level}{the levels of the quantiles.}
\item{x}{one point, or a data frame or matrix of them. Columns are matched by name if they have names.}
\item{survival}{whether to give the probability above the point.}
\item{data_units}{whether the points are in the margins' units, and not in the unit cube.}
\item{log}{whether to give the logarithm.}
\item{inverse}{whether to turn independent uniform numbers into points of the model, and not the other way round.}
\item{...}{other options of the matching command, such as \code{threads = 1} or \code{accuracy = 1e-3}.}
}
\value{
\code{simulate} gives a data frame, and \code{predict} one with a row for each unknown cell. \code{parchimax},
\code{darchimax} and the stable tail dependence function \code{stdf_archimax} give a vector, with the attribute
\code{std_error} if any value is an estimate. \code{rosenblatt_archimax} gives a data frame. So does
\code{reorder_archimax}, which rearranges each column of \code{x} to the model's dependence and changes no value.
}
\examples{
model <- archimax_model("{variables: [a, b], frailty: {family: clayton, theta: 1}}")
simulate(model, 3, seed = 1, given = "a>99\%")
parchimax(c(0.5, 0.5), model)
predict(model, data.frame(a = 0.9, b = NA))
}
