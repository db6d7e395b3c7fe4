# A model, and what can be asked of it. It is plain data, so saveRDS() keeps it.

model_of <- function(call, plugins) {
  structure(list(yaml = .jcall(call, "S", "modelText"), variables = .jcall(call, "[S", "variables"), plugins = plugins),
            class = "archimax_model")
}

archimax_model <- function(text, plugins = NULL) {
  submodel_archimax(structure(list(yaml = model_text(text), plugins = absolute(plugins)), class = "archimax_model"))
}

read_archimax <- function(file, plugins = NULL) {
  call <- new_call("submodel")
  on.exit(close_call(call))
  run_call(call, absolute(file), list(plugins = absolute(plugins)))
  model_of(call, absolute(plugins))
}

write_archimax <- function(model, file) {
  call <- new_call("submodel", model)
  on.exit(close_call(call))
  run_call(call, "model", list(output = absolute(file)))
  invisible(model)
}

submodel_archimax <- function(model, columns = NULL, sites = NULL) {
  call <- new_call("submodel", model)
  on.exit(close_call(call))
  run_call(call, "model", list(columns = columns, sites = add_named_rows(call, "sites", sites)))
  model_of(call, model$plugins)
}

print.archimax_model <- function(x, ...) {
  cat("An Archimax model of", .jcall(held_model(x$yaml), "S", "outline"))
  invisible(x)
}

as_summary <- function(call) structure(list(text = .jcall(call, "S", "text")), class = "archimax_summary")

summary.archimax_model <- function(object, ...) {
  call <- new_call("describe", object)
  on.exit(close_call(call))
  run_call(call, "model", list(...))
  as_summary(call)
}

print.archimax_summary <- function(x, ...) {
  cat(x$text)
  invisible(x)
}

plugins_archimax <- function(plugins = NULL, check = NULL) {
  call <- new_call("plugins")
  on.exit(close_call(call))
  tryCatch(run_call(call, NULL, list(plugins = absolute(plugins), check = absolute(check))),
           error = function(e) stop(conditionMessage(e), "\n", .jcall(call, "S", "text"), call. = FALSE))
  as_summary(call)
}

dependence_archimax <- function(model, measure = "tau", columns = NULL, ...) {
  if (!is.null(columns)) model <- submodel_archimax(model, columns)
  call <- new_call("describe", model)
  on.exit(close_call(call))
  run_call(call, "model", list(...), "startDependence", measure)
  both <- lapply(take_columns(call, 2), matrix, nrow = length(model$variables), dimnames = rep(list(model$variables), 2))
  if (any(both[[2]] != 0)) structure(both[[1]], std_error = both[[2]]) else both[[1]]
}

simulate.archimax_model <- function(object, nsim = 1, seed = NULL, given = NULL, uniform = FALSE, quasi = FALSE, ...) {
  nsim <- whole_number(nsim, "nsim")
  if (nsim < 0 || nsim > .Machine$integer.max) stop("`nsim` must lie between 0 and 2^31 - 1", call. = FALSE)
  seed <- seed_or_drawn(seed)
  call <- new_call("sample", object)
  on.exit(close_call(call))
  add_options(call, list(given = given, uniform = uniform, quasi = quasi, ...))
  add_arguments(call, c("--rows=0", "model"))
  # Java hands over as many rows at a time as suit its heap.
  stretches <- list()
  drawn <- 0
  while (drawn < nsim || length(stretches) == 0) {
    .jcall(call, "V", "startSampleFrom", drawn, nsim, seed)
    wait_for(call)
    stretch <- take_columns(call, length(object$variables))
    stretches <- c(stretches, list(stretch))
    drawn <- drawn + length(stretch[[1]])
  }
  columns <- if (length(stretches) == 1) stretches[[1]] else do.call(Map, c(list(c), stretches))
  list2DF(structure(columns, names = object$variables))
}

has_no_rows <- function(table) length(dim(table)) == 2 && nrow(table) == 0

# The matrix of a command that gives one row of some width for each row of a table.
apply_command <- function(command, x, model, width, options) {
  if (has_no_rows(x)) return(matrix(numeric(), 0, width))
  call <- new_call(command, model)
  on.exit(close_call(call))
  run_call(call, c("model", add_table(call, "x", x, one_row = length(model$variables) > 1)),
           c(list(format = "npy", every_row = !is_path(x)), options))
  # A NumPy array has a header of 128 bytes, and then its rows.
  bytes <- .jcall(call, "[B", "bytes")[-(1:128)]
  matrix(readBin(bytes, "double", length(bytes) / 8, endian = "little"), ncol = width, byrow = TRUE)
}

evaluate <- function(command, x, model, options) {
  both <- apply_command(command, x, model, 2, options)
  if (any(both[, 2] != 0)) structure(both[, 1], std_error = both[, 2]) else both[, 1]
}

transformed <- function(command, x, model, options) {
  values <- apply_command(command, x, model, length(model$variables), options)
  frame <- list2DF(structure(lapply(seq_len(ncol(values)), function(j) values[, j]), names = model$variables))
  if (!is.null(own_row_names(x))) rownames(frame) <- make.unique(own_row_names(x))
  frame
}

parchimax <- function(x, model, survival = FALSE, data_units = FALSE, given = NULL, ...) {
  evaluate("cdf", x, model, list(survival = survival, data_units = data_units, given = given, ...))
}

darchimax <- function(x, model, log = FALSE, data_units = FALSE, ...) {
  evaluate("density", x, model, list(log = log, data_units = data_units, ...))
}

stdf_archimax <- function(x, model, ...) evaluate("stdf", x, model, list(...))

rosenblatt_archimax <- function(x, model, inverse = FALSE, data_units = FALSE, seed = 1, ...) {
  transformed("rosenblatt", x, model, list(inverse = inverse, data_units = data_units, seed = seed_or_drawn(seed), ...))
}

reorder_archimax <- function(x, model, seed = NULL, ...) {
  transformed("reorder", x, model, list(seed = seed_or_drawn(seed), ...))
}

predict.archimax_model <- function(object, newdata, level = c(0.05, 0.5, 0.95), ...) {
  none <- data.frame(row = numeric(), variable = character())
  if (has_no_rows(newdata)) return(none)
  call <- new_call("predict", object)
  on.exit(close_call(call))
  run_call(call, c("model", add_table(call, "newdata", newdata)), list(format = "json", level = level, ...))
  cells <- data_of(call)
  if (length(cells) == 0) none else cells
}
