# Runs one command in Java, and converts its options, warnings, errors and results.

new_call <- function(command, model = NULL) {
  start_java()
  call <- .jnew("org/archimax/cli/Call", command, "r", check = FALSE)
  if (!is.null(model)) {
    if (!inherits(model, "archimax_model")) stop("`model` must be a model or a fit of this package", call. = FALSE)
    .jcall(call, "V", "model", "model", held_model(model$yaml))
    if (length(model$plugins) > 0) add_options(call, list(plugins = model$plugins))
  }
  call
}

close_call <- function(call) .jcall(call, "V", "close")

absolute <- function(paths) {
  if (length(paths) == 0) return(NULL)
  file.path(normalizePath(dirname(paths), mustWork = FALSE), basename(paths))
}

# The shortest text that gives each number back exactly.
number_text <- function(value) {
  short <- sprintf("%.15g", value)
  ifelse(!is.na(value) & suppressWarnings(as.numeric(short)) == value, short, sprintf("%.17g", value))
}

# The options that take NAME=VALUE. The names of any other option's values are ignored.
options_by_name <- c("above", "below", "censored", "event", "given", "long", "margin", "maximum", "minimum",
                     "threshold", "truncated", "weight")

# The words that follow an option's flag. A named condition may be a value, or start with <, > or =.
option_words <- function(key, value) {
  words <- if (is.numeric(value)) number_text(value) else as.character(value)
  if (is.null(names(value)) || !key %in% options_by_name) return(words)
  whole <- names(value) == "" | (key == "given" & grepl("^[^<>=].*[<>=]", words))
  sign <- ifelse(key == "given" & grepl("^[<>=]", words), "", "=")
  ifelse(whole, words, paste0(as_utf8(names(value)), sign, as_utf8(words)))
}

# TRUE sets a switch, NULL and FALSE leave it out, a vector repeats it, and a named vector gives NAME=VALUE.
add_options <- function(call, options) {
  if (length(options) > 0 && (is.null(names(options)) || any(names(options) == ""))) {
    stop("every option needs a name", call. = FALSE)
  }
  for (k in seq_along(options)) {
    key <- names(options)[k]
    value <- options[[k]]
    if (is.list(value)) value <- unlist(lapply(value, function(one) if (length(one) == 1) unname(one) else one))
    if (is.null(value)) next
    if (anyNA(value) && key != "na") stop("`", key, "` is NA. Give a value, or NULL", call. = FALSE)
    flag <- paste0("--", chartr("_", "-", key))
    if (is.logical(value) && key %in% c("header", "importance", "newest_first")) value <- if (value) "yes" else "no"
    add_arguments(call, if (is.logical(value)) flag[isTRUE(value[1])] else sprintf("%s=%s", flag, as_utf8(option_words(key, value))))
  }
}

add_arguments <- function(call, words) for (word in words) .jcall(call, "V", "argument", word)

# Waits in short steps, between which R sees Ctrl-C.
wait_for <- function(call) {
  while (!.jcall(call, "Z", "await")) Sys.sleep(0)
  if (!.jcall(call, "Z", "hasNews")) return(invisible())
  for (note in .jcall(call, "[S", "messages", "note")) message(note)
  for (doubt in .jcall(call, "[S", "messages", "warning")) warning(doubt, call. = FALSE)
  failure <- .jcall(call, "S", "failure")
  if (nzchar(failure)) stop(failure, call. = FALSE)
}

# `start` is the method of Call that starts the work, and `...` are its arguments.
run_call <- function(call, inputs, options = list(), start = "start", ...) {
  add_options(call, options)
  add_arguments(call, inputs)
  .jcall(call, "V", start, ...)
  wait_for(call)
}

take_columns <- function(call, count) lapply(seq_len(count) - 1L, function(j) .jcall(call, "[D", "takeColumn", j))

# Java writes JSON as R code, in which record(key, value, ...) is a named list.
lists_of <- function(code) {
  record <- function(...) {
    items <- list(...)
    is_key <- seq_along(items) %% 2 == 1
    structure(items[!is_key], names = as.character(unlist(items[is_key])))
  }
  eval(str2lang(code), list(record = record), baseenv())
}

# The result as lists, in which single values become a vector, and records of single values a data frame.
data_of <- function(call) simplified(lists_of(.jcall(call, "S", "data")))

simplified <- function(x) {
  if (!is.list(x) || length(x) == 0) return(x)
  if (is.null(names(x)) && !any(vapply(x, is.list, NA))) return(unlist(x))
  is_flat_record <- function(row) is.list(row) && !is.null(names(row)) && !any(vapply(row, is.list, NA))
  if (is.null(names(x)) && all(vapply(x, is_flat_record, NA))) return(frame_of_records(x))
  lapply(x, simplified)
}

frame_of_records <- function(records) {
  fields <- unique(unlist(lapply(records, names)))
  column <- function(field) unlist(lapply(records, function(row) if (is.null(row[[field]])) NA else row[[field]]))
  list2DF(structure(lapply(fields, column), names = fields))
}

whole_number <- function(value, what) {
  if (!is.numeric(value) || length(value) != 1 || is.na(value) || value != round(value) || abs(value) > 2^53) {
    stop("`", what, "` must be one whole number", call. = FALSE)
  }
  as.double(value)
}

# A seed for Java. Without one it comes from R's generator, so that set.seed() works.
seed_or_drawn <- function(seed) whole_number(if (is.null(seed)) sample.int(.Machine$integer.max, 1) else seed, "seed")
