\name{archimax_model}
\alias{archimax_model}
\alias{read_archimax}
\alias{write_archimax}
\alias{submodel_archimax}
\alias{print.archimax_model}
\alias{summary.archimax_model}
\alias{print.archimax_summary}
\title{Make, Read and Write Models}
\description{A model is a copula with its margins. Its file is the one that the command \command{archimax} reads and writes.}
\usage{
archimax_model(text, plugins = NULL)
read_archimax(file, plugins = NULL)
write_archimax(model, file)
submodel_archimax(model, columns = NULL, sites = NULL)
\method{summary}{archimax_model}(object, ...)
}
\arguments{
\item{text}{the text of a model file.}
\item{plugins}{jars, or folders of them, with families that the model needs.}
\item{file}{a model file, in YAML or JSON.}
\item{model, object}{a model or a fit.}
\item{columns}{the variables to keep.}
\item{sites}{new places for a spatial model, as in \code{\link{fit_archimax}}.}
\item{...}{options of the command \command{archimax describe}.}
}
\value{A model, with its \code{variables}. \code{summary} describes its trees and the dependence of its pairs.}
\examples{
model <- archimax_model("{variables: [a, b, c], frailty: {family: gumbel, tau: 0.5}}")
summary(submodel_archimax(model, c("a", "c")))
}
