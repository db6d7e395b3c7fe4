# Fitting a model to a table. A fit is also a model.

fit_archimax <- function(data, template = NULL, columns = NULL, margins = "empirical", sites = NULL, seed = 1,
                         plugins = NULL, ...) {
  call <- new_call("fit")
  on.exit(close_call(call))
  if (!is.null(template)) {
    is_text <- length(template) > 1 || (grepl(":", template, fixed = TRUE) && !file.exists(template))
    if (is_text) .jcall(call, "V", "model", "template", paste(template, collapse = "\n"))
    add_options(call, list(model = if (is_text) "template" else absolute(template)))
  }
  add_options(call, if (is.null(names(margins))) list(margins = margins) else list(margin = margins))
  run_call(call, add_table(call, "data", data),
           list(columns = unname(columns), sites = add_sites(call, sites), seed = seed, plugins = absolute(plugins), ...))
  details <- data_of(call)
  structure(c(model_of(call, absolute(plugins)), list(verdict = details$verdict, details = details,
                                                      text = .jcall(call, "S", "text"), java = call)),
            class = c("archimax_fit", "archimax_model"))
}

report_archimax <- function(fit, file) {
  if (!inherits(fit, "archimax_fit") || is.jnull(fit$java)) {
    stop("a report needs a fit of this R process, which still has its data. Fit again", call. = FALSE)
  }
  on.exit(close_call(fit$java))
  .jcall(fit$java, "V", "startReport")
  wait_for(fit$java)
  writeBin(.jcall(fit$java, "[B", "bytes"), file)
  invisible(file)
}

print.archimax_fit <- function(x, ...) {
  cat(strwrap(x$verdict, exdent = 2), sep = "\n")
  invisible(x)
}

summary.archimax_fit <- function(object, ...) {
  structure(c(list(text = object$text), object$details), class = "archimax_summary")
}

coef.archimax_fit <- function(object, margins = FALSE, ...) {
  tables <- object$details[c("parameters", if (margins) "margin_parameters")]
  estimates <- as.double(unlist(lapply(tables, `[[`, "estimate")))
  structure(estimates, names = unlist(lapply(tables, `[[`, "name"), use.names = FALSE))
}

nobs.archimax_fit <- function(object, ...) object$details$observations

logLik.archimax_fit <- function(object, ...) {
  details <- object$details
  if (is.na(details$aic)) {
    stop("the method '", details$method, "' gives no full likelihood. Fit with `method = 'likelihood'`", call. = FALSE)
  }
  # A shrunk entry of a matrix counts as a part of a parameter, as it does in the AIC.
  structure(details$log_likelihood, df = round(details$aic / 2 + details$log_likelihood, 6), nobs = nobs(object), class = "logLik")
}
