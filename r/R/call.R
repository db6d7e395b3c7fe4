# Runs one command in Java, and converts its options, tables, warnings and errors.

state <- new.env()

# Starts Java on first use. rJava's own limit of 512 MB gives way to most of the memory, unless the user has set one.
start_java <- function() {
  if (isTRUE(state$started)) return(invisible())
  own <- c(setdiff(getOption("java.parameters"), "-Xmx512m"), scan(text = Sys.getenv("ARCHIMAX_OPTS"), what = "", quiet = TRUE))
  chosen <- any(grepl("GC", c(own, Sys.getenv(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")))))
  # With -Xrs, Ctrl-C stays R's.
  .jinit(parameters = c("-XX:MaxRAMPercentage=70", "-Xrs", "-Djava.awt.headless=true", "-XX:CompileCommand=quiet",
                        paste0("-XX:CompileCommand=dontinline,org.archimax.numerics.", c("Columns::*", "Scratch::*")),
                        if (!chosen) "-XX:+UseSerialGC", own))
  .jaddClassPath(list.files(system.file("java", package = "archimax"), "\\.jar$", full.names = TRUE))
  state$started <- TRUE
}

new_call <- function(command, model = NULL) {
  start_java()
  call <- .jnew("org/archimax/cli/Call", command, "r")
  if (!is.null(model)) {
    if (!inherits(model, "archimax_model")) stop("`model` must be a model or a fit of this package", call. = FALSE)
    .jcall(call, "V", "model", "model", model$yaml)
    add_options(call, list(plugins = model$plugins))
  }
  call
}

close_call <- function(call) .jcall(call, "V", "close")

absolute <- function(paths) {
  if (length(paths) == 0) return(NULL)
  file.path(normalizePath(dirname(paths), mustWork = FALSE), basename(paths))
}

# TRUE sets a switch, NULL and FALSE leave it out, a vector repeats it, and a named vector gives NAME=VALUE.
add_options <- function(call, options) {
  if (length(options) > 0 && (is.null(names(options)) || any(names(options) == ""))) {
    stop("every option needs a name", call. = FALSE)
  }
  for (key in names(options)) {
    value <- unlist(options[[key]])
    flag <- paste0("--", chartr("_", "-", key))
    if (is.logical(value) && key %in% c("header", "newest_first")) value <- if (value) "yes" else "no"
    words <- if (is.numeric(value)) sprintf("%.15g", value) else as.character(value)
    if (is.numeric(value)) words <- ifelse(!is.na(value) & suppressWarnings(as.numeric(words)) == value, words, sprintf("%.17g", value))
    words <- if (is.logical(value)) flag[isTRUE(value)] else sprintf("%s=%s%s", flag, if (is.null(names(value))) "" else paste0(names(value), "="), words)
    for (word in words) .jcall(call, "V", "argument", word)
  }
}

# Hands over a data frame, a matrix, one point or a path, and returns the word that stands for it among the arguments.
add_table <- function(call, name, table) {
  if (is.null(table)) return(NULL)
  if (is.character(table) && length(table) == 1 && is.null(dim(table))) return(absolute(table))
  if (is.atomic(table) && is.null(dim(table))) table <- t(table)
  titles <- if (is.matrix(table)) colnames(table) else names(table)
  table <- as.data.frame(table)
  if (ncol(table) == 0) stop(name, ": the table has no columns", call. = FALSE)
  for (j in seq_along(table)) {
    column <- table[[j]]
    title <- if (is.null(titles)) "" else titles[j]
    if (is.numeric(column) || is.logical(column) || inherits(column, "difftime")) {
      .jcall(call, "V", "numbers", name, title, .jarray(as.double(column)))
    } else {
      .jcall(call, "V", "texts", name, title, .jarray(ifelse(is.na(column), "", as.character(column))))
    }
  }
  name
}

# The names of places may be row names.
add_sites <- function(call, sites) {
  if (is.matrix(sites)) sites <- as.data.frame(sites)
  if (is.data.frame(sites) && is.character(attr(sites, "row.names"))) sites <- cbind(site = rownames(sites), sites)
  add_table(call, "sites", sites)
}

# Waits in short steps, between which R sees Ctrl-C.
wait_for <- function(call) {
  while (!.jcall(call, "Z", "await")) Sys.sleep(0)
  for (note in .jcall(call, "[S", "messages", "note")) message(note)
  for (doubt in .jcall(call, "[S", "messages", "warning")) warning(doubt, call. = FALSE)
  failure <- .jcall(call, "S", "failure")
  if (nzchar(failure)) stop(failure, call. = FALSE)
}

run_call <- function(call, inputs, options = list()) {
  add_options(call, options)
  for (word in inputs) .jcall(call, "V", "argument", word)
  .jcall(call, "V", "start")
  wait_for(call)
}

# The result as lists, in which single values become a vector, and records of single values a data frame.
data_of <- function(call) simplified(eval(str2lang(.jcall(call, "S", "data")), baseenv()))

simplified <- function(x) {
  if (!is.list(x) || length(x) == 0) return(x)
  if (is.null(names(x)) && !any(vapply(x, is.list, NA))) return(unlist(x))
  if (is.null(names(x)) && all(vapply(x, function(row) is.list(row) && !any(vapply(row, is.list, NA)), NA))) {
    return(list2DF(sapply(names(x[[1]]), function(field) unlist(lapply(x, `[[`, field)), simplify = FALSE)))
  }
  lapply(x, simplified)
}

# A seed for Java. Without one it comes from R's generator, so that set.seed() works.
seed_or_drawn <- function(seed) if (is.null(seed)) sample.int(.Machine$integer.max, 1) else seed
