\name{archimax_model}
\alias{archimax_model}
\alias{list_archimax}
\alias{read_archimax}
\alias{write_archimax}
\alias{submodel_archimax}
\alias{dependence_archimax}
\alias{plugins_archimax}
\alias{print.archimax_model}
\alias{summary.archimax_model}
\alias{print.archimax_summary}
\title{Make, Read and Describe Models}
\description{A model is a copula with its margins. Its file is the one that the command \command{archimax} reads and writes.}
\usage{
archimax_model(text, plugins = NULL)
list_archimax(model)
read_archimax(file, plugins = NULL)
write_archimax(model, file)
submodel_archimax(model, columns = NULL, sites = NULL)
dependence_archimax(model, measure = "tau", columns = NULL, ...)
plugins_archimax(plugins = NULL, check = NULL)
\method{summary}{archimax_model}(object, ...)
}
\arguments{
\item{text}{a list with the keys below, or the text of a model file in YAML or JSON.}
\item{plugins}{jars, or folders of them, with further families.}
\item{file}{a model file, in YAML or JSON.}
\item{model, object}{a model or a fit.}
\item{columns}{the variables to keep.}
\item{sites}{new places for a spatial model, as in \code{\link{fit_archimax}}.}
\item{measure}{\code{"tau"} for Kendall's tau, \code{"rho"} for Spearman's rho, \code{"lower_tail"} or \code{"upper_tail"} for the tail-dependence coefficients, or \code{"extremal"} for the extremal coefficient, which is 2 minus the upper one.}
\item{check}{a jar whose plugins are to be tested.}
\item{...}{options of the command \command{archimax describe}.}
}
\section{Model syntax}{
A model has these keys, of which only the first is required.
\describe{
\item{\code{variables}}{the names of the variables, or their number.}
\item{\code{frailty}}{the top node of a tree of Archimedean generators, such as \code{"clayton"}, \code{"gumbel"}, \code{"frank"}, \code{"joe"} or \code{"bb1"}.}
\item{\code{stdf}}{the top node of a tree of blocks: a stable tail dependence function such as \code{"logistic"}, \code{"husler-reiss"} or \code{"extremal-t"}, or the copula \code{"gaussian"} or \code{"t"}.}
\item{\code{flip}}{the variables that are replaced by 1 - U, which swaps their tails.}
\item{\code{margins}}{a list by variable. Each has a \code{family} with its parameters, or a \code{sample}. A variable without a margin is uniform on (0, 1).}
}
A node has a \code{family}, which its children inherit, and that family's parameters. Kendall's \code{tau} may stand for
the parameter of a generator and for a \code{correlation}. A node may also have a \code{name}, the \code{variables} that
it owns, and a list of \code{children}. The top node owns every variable that no other node lists. A matrix with names is
put in the order of its node's variables. \code{plugins_archimax()} lists all families with their parameters.

A template for \code{\link{fit_archimax}} is a model that leaves out the parameters that are to be estimated.
}
\value{
A model, with its \code{variables}. \code{list_archimax} gives its keys as a list, which \code{archimax_model} takes
back. \code{summary} describes its trees and the dependence of its pairs. \code{dependence_archimax} gives a matrix, with
the attribute \code{std_error} if any entry is an estimate.
}
\examples{
model <- archimax_model(list(
  variables = c("motor", "theft", "fire"),
  frailty = list(family = "gumbel", tau = 0.2, children = list(
    list(name = "Vehicles", tau = 0.5, variables = c("motor", "theft")))),
  margins = list(fire = list(family = "lognormal", mean = 10, sd = 5))))
model
dependence_archimax(model, "tau")

text <- archimax_model("{variables: [a, b, c], stdf: {family: t, nu: 4, correlation: 0.5}}")
summary(submodel_archimax(text, c("a", "c")))
}
