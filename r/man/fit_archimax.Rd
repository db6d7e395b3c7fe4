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
\alias{vcov.archimax_fit}
\alias{confint.archimax_fit}
\alias{residuals.archimax_fit}
\alias{update.archimax_fit}
\alias{read_table_archimax}
\title{Fit a Hierarchical Archimax Copula}
\description{Fits a copula and its margins to a table. Without a template, the groups and the families are learnt.}
\usage{
fit_archimax(data, template = NULL, columns = NULL, margins = "empirical",
             sites = NULL, seed = 1, plugins = NULL, compare = NULL, ...)
report_archimax(fit, file)
read_table_archimax(file, ...)
\method{print}{archimax_fit}(x, ...)
\method{summary}{archimax_fit}(object, ...)
\method{coef}{archimax_fit}(object, margins = FALSE, ...)
\method{vcov}{archimax_fit}(object, ...)
\method{confint}{archimax_fit}(object, parm, level = 0.95, margins = FALSE, ...)
\method{residuals}{archimax_fit}(object, ...)
\method{update}{archimax_fit}(object, ..., evaluate = TRUE)
\method{logLik}{archimax_fit}(object, ...)
\method{nobs}{archimax_fit}(object, ...)
}
\arguments{
\item{data}{a data frame, a matrix, or the path of a table. \code{NA} is missing, and a column of text may hold cells such as \code{"<10"}. A \code{difftime} counts in days.}
\item{template}{a \link[=archimax_model]{model} whose missing parameters are estimated: a list, text, a path or a model.}
\item{compare}{a named list of further templates, which are scored against the fit on held-out rows.}
\item{parm}{the parameters, by name or by number; by default all.}
\item{level}{the level of the intervals, which must be 0.95.}
\item{evaluate}{whether to fit, and not only to return the changed call.}
\item{columns}{the variables; by default every numeric column that is no index.}
\item{margins}{a family for all columns, such as \code{"empirical-gpd"}, \code{"gev"} or \code{"auto"}, or a named vector of families. For \code{coef} and \code{confint}, whether to add the margins' parameters.}
\item{sites}{a row for each variable, with its name and either \code{x} and \code{y} or \code{lon} and \code{lat}.}
\item{seed}{the seed of subsamples and simulations.}
\item{plugins}{jars, or folders of them.}
\item{...}{for \code{fit_archimax}, other options of the command \command{archimax fit}, with underscores for hyphens: \code{tail = 0.9}, \code{log_returns = TRUE}, \code{missing = "use"}, \code{families = "t"}, \code{minimum = c(loss = 0)}, \code{per_year = 250}.}
\item{fit, x, object}{a fit.}
\item{file}{where to write a self-contained HTML page that sets the model beside the data. For \code{read_table_archimax}, a CSV, Excel or NumPy file to read as a fit would.}
}
\details{
Java starts on first use, with the options in \code{getOption("java.parameters")} and in the environment variable
\env{ARCHIMAX_OPTS}. An interrupt cancels the work. Java does not survive a fork, so use a PSOCK cluster and not
\code{mclapply}.

\code{logLik} is the copula's log-likelihood at the ranks of the data. It does not follow the usual theory: a
likelihood-ratio test at 5\% rejected a true Clayton copula inside BB7 in 24\% of samples, and AIC favours larger models
too much. To compare templates, give \code{compare}, and read \code{lead} and \code{lead_std_error} in
\code{details$held_out}.
}
\value{
A fit, which is also a \link[=archimax_model]{model}. It has \code{verdict}, a few sentences on how well it fits, and
\code{details}, with the estimates, their errors, the candidates and the checks. \code{residuals} gives the
Rosenblatt transform of the data, which is independent and uniform if the model is right.
}
\references{Hofert, M., Huser, R. and Prasad, A. (2018). Hierarchical Archimax copulas. \emph{Journal of Multivariate Analysis} 167, 195--211.}
\examples{
truth <- archimax_model("{variables: [a, b, c], frailty: {family: clayton, theta: 2}}")
rows <- simulate(truth, 300, seed = 1)
fit <- fit_archimax(rows, template = list(frailty = list(family = "clayton")),
                    compare = list(gumbel = list(frailty = list(family = "gumbel"))))
fit
confint(fit)
fit$details$held_out
}
