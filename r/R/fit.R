# Fitting a model to a table. A fit is also a model.

# Hands over a template, and returns the word that stands for it among the arguments.
add_template <- function(call, name, template) {
  if (is.null(template)) return(NULL)
  if (is_path(template) && (!grepl(":", template, fixed = TRUE) || file.exists(template))) return(absolute(template))
  .jcall(call, "V", "model", as_utf8(name), held_model(model_text(template), name))
  name
}

fit_archimax <- function(data, template = NULL, columns = NULL, margins = "empirical", sites = NULL, seed = 1,
                         plugins = NULL, compare = NULL, ...) {
  if (has_no_rows(data)) stop("data: the table has no rows", call. = FALSE)
  if (length(compare) > 0 && (is.null(names(compare)) || inherits(compare, "archimax_model"))) {
    stop("`compare` must be a named list of templates", call. = FALSE)
  }
  if (is.null(plugins) && inherits(template, "archimax_model")) plugins <- template$plugins
  call <- new_call("fit")
  on.exit(close_call(call))
  add_options(call, if (is.null(names(margins))) list(margins = margins) else list(margin = margins))
  run_call(call, add_data(call, data, list(...)),
           list(model = add_template(call, "template", template),
                compare = vapply(names(compare), function(name) add_template(call, name, compare[[name]]), ""),
                columns = columns, sites = add_named_rows(call, "sites", sites), seed = seed_or_drawn(seed),
                plugins = absolute(plugins), ...))
  details <- data_of(call)
  structure(c(model_of(call, absolute(plugins)),
              list(verdict = details$verdict, details = details, text = .jcall(call, "S", "text"), java = call,
                   call = match.call())),
            class = c("archimax_fit", "archimax_model"))
}

# The call that made a fit, which still has its data in Java.
call_of_fit <- function(fit) {
  start_java()
  if (!inherits(fit, "archimax_fit") || is.jnull(fit$java)) {
    stop("this needs a fit of this R process, which still has its data. Fit again", call. = FALSE)
  }
  fit$java
}

report_archimax <- function(fit, file) {
  call <- call_of_fit(fit)
  on.exit(close_call(call))
  run_call(call, NULL, list(), "startReport")
  writeBin(.jcall(call, "[B", "bytes"), file)
  invisible(file)
}

residuals.archimax_fit <- function(object, ...) {
  call <- call_of_fit(object)
  on.exit(close_call(call))
  run_call(call, NULL, list(), "startResiduals")
  columns <- lapply(take_columns(call, length(object$variables)), function(column) replace(column, is.nan(column), NA))
  list2DF(structure(columns, names = object$variables))
}

update.archimax_fit <- function(object, ..., evaluate = TRUE) {
  call <- stats::getCall(object)
  changes <- match.call(expand.dots = FALSE)$...
  if (length(changes) > 0 && (is.null(names(changes)) || any(names(changes) == ""))) {
    stop("every argument that changes needs its name, as in `update(fit, margins = 'gev')`", call. = FALSE)
  }
  for (name in names(changes)) call[name] <- changes[name]
  if (evaluate) eval(call, parent.frame()) else call
}

print.archimax_fit <- function(x, ...) {
  cat(x$text)
  invisible(x)
}

summary.archimax_fit <- function(object, ...) {
  structure(c(list(text = object$text), object$details), class = "archimax_summary")
}

# One field of the copula's parameters, and perhaps of the margins', under their names.
parameter_field <- function(fit, field, margins) {
  tables <- fit$details[c("parameters", if (margins) "margin_parameters")]
  structure(as.double(unlist(lapply(tables, `[[`, field))), names = unlist(lapply(tables, `[[`, "name"), use.names = FALSE))
}

coef.archimax_fit <- function(object, margins = FALSE, ...) parameter_field(object, "estimate", margins)

vcov.archimax_fit <- function(object, ...) {
  names <- names(coef(object))
  entries <- as.double(unlist(object$details$covariance))
  if (length(entries) != length(names)^2) stop("the fit has too many parameters for a covariance matrix", call. = FALSE)
  matrix(entries, length(names), length(names), dimnames = list(names, names))
}

confint.archimax_fit <- function(object, parm, level = 0.95, margins = FALSE, ...) {
  if (!isTRUE(all.equal(level, 0.95))) stop("a fit has intervals at the level 0.95 only", call. = FALSE)
  margins <- margins || (!missing(parm) && is.character(parm))
  end <- function(field, open) {
    ends <- parameter_field(object, field, margins)
    replace(ends, is.na(ends), open)
  }
  intervals <- cbind("2.5 %" = end("lower", -Inf), "97.5 %" = end("upper", Inf))
  if (missing(parm)) intervals else intervals[parm, , drop = FALSE]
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
