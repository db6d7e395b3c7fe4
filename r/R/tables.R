# Hands tables to Java. Names decide wherever there are any.

is_path <- function(table) is.character(table) && length(table) == 1 && is.null(dim(table)) && is.null(names(table))

# The columns of a data frame, a list or a matrix, with "" for a missing name. A matrix in a column is spread out.
columns_of <- function(table, prefix = "") {
  if (length(dim(table)) > 2) stop("a table has two dimensions, and this array has more", call. = FALSE)
  titles <- if (is.matrix(table)) colnames(table) else names(table)
  columns <- if (is.matrix(table)) lapply(seq_len(ncol(table)), function(j) as.vector(unclass(table)[, j])) else as.list(table)
  if (is.null(titles)) titles <- rep("", length(columns))
  if (anyNA(titles)) stop("the name of column ", which(is.na(titles))[1], " is NA. Give it a name", call. = FALSE)
  if (nzchar(prefix)) {
    titles <- if (length(columns) == 1) prefix else paste0(prefix, ".", ifelse(titles == "", seq_along(titles), titles))
  }
  spread <- Map(function(column, title) {
    if (is.null(dim(column))) structure(list(column), names = title) else columns_of(column, title)
  }, columns, titles)
  do.call(c, unname(spread))
}

# Hands over a table or a path, and returns the word that stands for it among the arguments. A vector is one point, or
# with `one_row = FALSE` one column. A difftime counts in days, whatever its unit.
add_table <- function(call, name, table, one_row = TRUE) {
  if (is.null(table)) return(NULL)
  if (is_path(table)) return(absolute(table))
  if (is.atomic(table) && is.null(dim(table))) table <- if (one_row) as.list(table) else list(table)
  columns <- columns_of(table)
  if (length(columns) == 0) stop(name, ": the table has no columns", call. = FALSE)
  titles <- as_utf8(names(columns))
  for (j in seq_along(columns)) {
    column <- columns[[j]]
    if (inherits(column, "difftime")) column <- as.double(column, units = "days")
    if (is.numeric(column) || is.logical(column)) {
      .jcall(call, "V", "numbers", name, titles[j], .jarray(as.double(column)))
    } else {
      texts <- as.character(column)
      .jcall(call, "V", "texts", name, titles[j], .jarray(as_utf8(replace(texts, is.na(texts), ""))))
    }
  }
  name
}

# The row names of a table, unless they are only numbers.
own_row_names <- function(table) {
  labels <- if (is.data.frame(table)) attr(table, "row.names") else if (is.matrix(table)) rownames(table)
  if (is.character(labels)) labels
}

# The same for observations. Dates in the row names say in which order prices come, so they go along as a column.
add_data <- function(call, data, options) {
  dates <- if (isTRUE(options$log_returns)) own_row_names(data)
  if (!is.null(dates) && anyNA(suppressWarnings(as.numeric(dates)))) {
    data <- c(columns_of(data), list("date of the row" = dates))
  }
  add_table(call, "data", data, one_row = FALSE)
}

# The same for a table whose rows may be named by its row names: places or portfolios.
add_named_rows <- function(call, name, table) {
  labels <- own_row_names(table)
  named <- !is.null(labels) && (name == "sites" || all(vapply(columns_of(table), is.numeric, NA)))
  add_table(call, name, if (named) c(list("name of the row" = labels), columns_of(table)) else table)
}

read_table_archimax <- function(file, ...) {
  call <- new_call("table")
  on.exit(close_call(call))
  run_call(call, absolute(file), list(format = "csv", ...))
  utils::read.csv(text = .jcall(call, "S", "outputText"), check.names = FALSE, blank.lines.skip = FALSE, encoding = "UTF-8")
}
