# Risk figures. The result has the fields of the command's JSON, and the same figures as data frames.

risk_archimax <- function(model, n = 1e6, seed = NULL, level = NULL, layer = NULL, given = NULL, data = NULL,
                          weight = NULL, portfolios = NULL, ...) {
  call <- new_call("risk", model)
  on.exit(close_call(call))
  if (length(dim(weight)) == 2) {
    portfolios <- weight
    weight <- NULL
  }
  if (is.numeric(weight) && is.null(names(weight))) {
    if (length(weight) != length(model$variables)) stop("`weight` needs names, or one number for each variable", call. = FALSE)
    names(weight) <- model$variables
  }
  if (is.matrix(portfolios) && is.null(colnames(portfolios))) colnames(portfolios) <- model$variables
  run_call(call, "model", list(json = TRUE, rows = n, seed = seed_or_drawn(seed), level = level, layer = layer,
                               given = given, weight = weight, data = add_data(call, data, list(...)),
                               portfolios = add_named_rows(call, "portfolios", portfolios), ...))
  fields <- lists_of(.jcall(call, "S", "data"))
  structure(c(simplified(fields), risk_frames(fields)), class = c("archimax_risk", "list"))
}

# The single values of a record, with those for independent variables and for the data under a prefix.
flat <- function(record) {
  values <- record[!vapply(record, is.list, NA)]
  for (prefix in c("independent", "data")) {
    if (is.list(record[[prefix]])) {
      inner <- flat(record[[prefix]])
      inner <- inner[!names(inner) %in% c("level", "limit", "attachment")]
      values <- c(values, structure(inner, names = paste0(prefix, "_", names(inner))))
    }
  }
  values
}

# A data frame without the columns that hold nothing.
frame_of_rows <- function(rows) {
  if (length(rows) == 0) return(data.frame())
  frame <- frame_of_records(rows)
  frame[!vapply(frame, function(column) all(is.na(column)), NA)]
}

risk_frames <- function(fields) {
  sums <- if (length(fields$portfolios) > 0) fields$portfolios else list(fields)
  # `rows_of` gives a list of rows for each level or layer of a sum.
  over <- function(part, rows_of) {
    frame_of_rows(do.call(c, lapply(sums, function(one) {
      rows <- do.call(c, lapply(one[[part]], rows_of))
      lapply(rows, function(row) c(if (!is.null(one[["name"]])) list(portfolio = one[["name"]]), row))
    })))
  }
  parts <- function(kind, title) function(level) lapply(level[[kind]], function(part) {
    values <- flat(part[names(part) != "name"])
    names(values) <- sub("^contribution", "expected_shortfall_contribution", names(values))
    name <- if (is.na(part$name)) toString(unlist(part$variables)) else part$name
    c(structure(list(level$level, name), names = c("level", title)), values)
  })
  events <- if (is.list(fields$exceedance)) fields$exceedance
  list(figures = over("levels", function(level) list(flat(level))),
       contributions = over("levels", parts("variables", "variable")),
       sectors = over("levels", parts("sectors", "sector")),
       by_layer = over("layers", function(layer) list(flat(replace(layer, "limit", if (is.na(layer$limit)) Inf else layer$limit)))),
       probabilities = frame_of_rows(unname(Map(function(event, name) c(list(event = name), flat(event)), events, names(events)))))
}

print.archimax_risk <- function(x, ...) {
  shown <- c(figures = "^(portfolio|level|(value_at_risk|expected_shortfall)(_std_error|_fit_lower|_fit_upper)?)$",
             by_layer = "^(portfolio|limit|attachment|(expected_loss|probability_reached)(_std_error)?)$",
             probabilities = "^(event|probability|std_error|return_period|return_period_years)$")
  for (part in names(shown)) {
    frame <- x[[part]]
    if (nrow(frame) > 0) print(frame[grep(shown[[part]], names(frame))], row.names = FALSE, digits = 4)
  }
  cat(if (isTRUE(x$importance_sampling)) "From importance sampling. ",
      "More in $figures, $contributions, $sectors, $by_layer and $probabilities\n", sep = "")
  invisible(x)
}

as.data.frame.archimax_risk <- function(x, ...) if (nrow(x$figures) > 0) x$figures else x$probabilities
