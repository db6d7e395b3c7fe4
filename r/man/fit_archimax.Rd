\name{fit_archimax}
\alias{fit_archimax}
\alias{archimax}
\alias{archimax-package}
\alias{report_archimax}
\alias{print.archimax_fit}
\alias{summary.archimax_fit}
\alias{coef.archimax_fit}
\alias{logLik.archimax_fit}
\alias{nobs.archimax_fit}
\title{Fit a Hierarchical Archimax Copula}
\description{Fits a copula and its margins to a table. Without a template, the groups and the families are learnt.}
\usage{
fit_archimax(data, template = NULL, columns = NULL, margins = "empirical",
             sites = NULL, seed = 1, plugins = NULL, ...)
report_archimax(fit, file)
\method{print}{archimax_fit}(x, ...)
\method{summary}{archimax_fit}(object, ...)
\method{coef}{archimax_fit}(object, margins = FALSE, ...)
\method{logLik}{archimax_fit}(object, ...)
\method{nobs}{archimax_fit}(object, ...)
}
\arguments{
\item{data}{a data frame, a matrix, or the path of a table. \code{NA} is missing, and a column of text may hold cells such as \code{"<10"}.}
\item{template}{a model whose missing parameters are estimated, as text or as a path.}
\item{columns}{the variables; by default every numeric column that is no index.}
\item{margins}{a family for all columns, such as \code{"empirical-gpd"}, \code{"gev"} or \code{"auto"}, or a named vector of families. For \code{coef}, whether to add the margins' parameters.}
\item{sites}{a row for each variable, with its name and either \code{x} and \code{y} or \code{lon} and \code{lat}.}
\item{seed}{the seed of subsamples and simulations.}
\item{plugins}{jars, or folders of them.}
\item{...}{for \code{fit_archimax}, other options of the command \command{archimax fit}, with underscores for hyphens: \code{tail = 0.9}, \code{log_returns = TRUE}, \code{missing = "use"}, \code{families = "t"}, \code{minimum = c(loss = 0)}, \code{per_year = 250}.}
\item{fit, x, object}{a fit.}
\item{file}{where to write a self-contained HTML page that sets the model beside the data.}
}
\details{
Java starts on first use, with the options in \code{getOption("java.parameters")} and in the environment variable
\env{ARCHIMAX_OPTS}. An interrupt cancels the work.
}
\value{
A fit, which is also a \link[=archimax_model]{model}. It has \code{verdict}, a few sentences on how well it fits, and
\code{details}, with the estimates, their errors, the candidates and the checks. \code{logLik} is the copula's.
}
\references{Hofert, M., Huser, R. and Prasad, A. (2018). Hierarchical Archimax copulas. \emph{Journal of Multivariate Analysis} 167, 195--211.}
\examples{
truth <- archimax_model("{variables: [a, b, c], frailty: {family: clayton, theta: 2}}")
fit <- fit_archimax(simulate(truth, 300, seed = 1), template = "frailty: {family: clayton}")
fit
coef(fit)
}
