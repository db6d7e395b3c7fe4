\name{plot_archimax}
\alias{plot_archimax}
\alias{plot.archimax_model}
\alias{plot.archimax_fit}
\alias{contours_archimax}
\title{Pictures of Models, Fits and Tables}
\description{Draws on the current device, or into a file.}
\usage{
plot_archimax(model = NULL, kind = NULL, data = NULL, sites = NULL, file = NULL, ...)
\method{plot}{archimax_model}(x, kind = NULL, ...)
\method{plot}{archimax_fit}(x, kind = NULL, file = NULL, ...)
contours_archimax(model, return_period, joint = "and", ...)
}
\arguments{
\item{model, x}{a model or a fit. \code{plot_archimax} also takes a table, and draws its ranks.}
\item{kind}{\code{"scatter"}, \code{"heatmap"}, \code{"trees"}, \code{"contour"} or \code{"distance"}. A fit also has the diagnostics \code{"pairs"}, \code{"tails"}, \code{"return_levels"}, \code{"quantiles"}, \code{"ranks"}, \code{"residuals"} and \code{"tau"}.}
\item{data}{a table to draw beside the model, or under its contours.}
\item{sites}{the places of the variables, as in \code{\link{fit_archimax}}.}
\item{file}{a file that ends in \code{.png} or \code{.svg}, to write in place of drawing.}
\item{return_period}{the return periods of the contours of two variables, in years or else in rows.}
\item{joint}{the event of a contour: \code{"and"}, \code{"or"} or \code{"kendall"}.}
\item{...}{other options of the command \command{archimax plot}, such as \code{columns} or \code{return_period}.}
}
\value{\code{contours_archimax} gives the points of the contours as a data frame.}
\examples{
model <- archimax_model("{variables: [a, b, c], frailty: {family: gumbel, tau: 0.5}}")
plot(model)
plot(model, "contour", columns = c("a", "b"), return_period = c(10, 100))
}
