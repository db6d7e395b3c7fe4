# A model, and what can be asked of it. It is plain data, so saveRDS() keeps it.

model_of <- function(call, plugins) {
  structure(list(yaml = .jcall(call, "S", "modelText"), variables = .jcall(call, "[S", "variables"), plugins = plugins),
            class = "archimax_model")
}

archimax_model <- function(text, plugins = NULL) {
  submodel_archimax(structure(list(yaml = paste(text, collapse = "\n"), plugins = absolute(plugins)), class = "archimax_model"))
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
  run_call(call, "model", list(columns = unname(columns), sites = add_sites(call, sites)))
  model_of(call, model$plugins)
}

print.archimax_model <- function(x, ...) {
  cat(strwrap(paste0("An Archimax model of ", length(x$variables), " variables: ", toString(x$variables, width = 300))), sep = "\n")
  invisible(x)
}

summary.archimax_model <- function(object, ...) {
  call <- new_call("describe", object)
  on.exit(close_call(call))
  run_call(call, "model", list(...))
  structure(list(text = .jcall(call, "S", "text")), class = "archimax_summary")
}

print.archimax_summary <- function(x, ...) {
  cat(x$text)
  invisible(x)
}

simulate.archimax_model <- function(object, nsim = 1, seed = NULL, given = NULL, uniform = FALSE, quasi = FALSE, ...) {
  call <- new_call("sample", object)
  on.exit(close_call(call))
  run_call(call, "model", list(rows = nsim, seed = seed_or_drawn(seed), given = given, uniform = uniform, quasi = quasi, ...))
  # Java hands over as many rows at a time as suit its heap.
  stretches <- list()
  drawn <- 0
  while (drawn < nsim || length(stretches) == 0) {
    .jcall(call, "V", "startSampleFrom", drawn)
    wait_for(call)
    stretch <- lapply(seq_along(object$variables) - 1L, function(j) .jcall(call, "[D", "takeColumn", j))
    stretches <- c(stretches, list(stretch))
    drawn <- drawn + length(stretch[[1]])
  }
  columns <- if (length(stretches) == 1) stretches[[1]] else do.call(Map, c(list(c), stretches))
  list2DF(structure(columns, names = object$variables))
}

evaluate <- function(command, x, model, options) {
  call <- new_call(command, model)
  on.exit(close_call(call))
  run_call(call, c("model", add_table(call, "x", x)), c(list(format = "npy", every_row = !is.character(x)), options))
  # A NumPy array has a header of 128 bytes, and then each value beside its error.
  bytes <- .jcall(call, "[B", "bytes")[-(1:128)]
  both <- matrix(readBin(bytes, "double", length(bytes) / 8, endian = "little"), nrow = 2)
  if (any(both[2, ] != 0)) structure(both[1, ], std_error = both[2, ]) else both[1, ]
}

parchimax <- function(x, model, survival = FALSE, data_units = FALSE, given = NULL, ...) {
  evaluate("cdf", x, model, list(survival = survival, data_units = data_units, given = given, ...))
}

darchimax <- function(x, model, log = FALSE, data_units = FALSE, ...) {
  evaluate("density", x, model, list(log = log, data_units = data_units, ...))
}

predict.archimax_model <- function(object, newdata, level = c(0.05, 0.5, 0.95), ...) {
  call <- new_call("predict", object)
  on.exit(close_call(call))
  run_call(call, c("model", add_table(call, "newdata", newdata)), list(format = "json", level = unname(level), ...))
  cells <- data_of(call)
  if (length(cells) == 0) data.frame(row = numeric(), variable = character()) else cells
}

risk_archimax <- function(model, n = 1e6, seed = NULL, level = NULL, layer = NULL, given = NULL, data = NULL, ...) {
  call <- new_call("risk", model)
  on.exit(close_call(call))
  run_call(call, "model", list(json = TRUE, rows = n, seed = seed_or_drawn(seed), level = unname(level), layer = layer,
                               given = given, data = add_table(call, "data", data), ...))
  data_of(call)
}
