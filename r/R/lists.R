# Models and templates as R lists.

# The keys whose value is a list in the model file, even if it has one element.
list_keys <- c("flip", "probabilities", "quantiles", "sample")

json_strings <- function(text) {
  escaped <- gsub("\"", "\\\"", gsub("\\", "\\\\", as_utf8(text), fixed = TRUE), fixed = TRUE)
  paste0("\"", gsub("\n", "\\n", escaped, fixed = TRUE), "\"")
}

json_array <- function(items) paste0("[", paste(items, collapse = ", "), "]")

# A matrix or a vector with names is put in the order of its node's variables.
in_order <- function(value, key, variables) {
  labels <- if (is.matrix(value)) rownames(value) else names(value)
  if (is.matrix(value) && is.null(labels) && setequal(colnames(value), variables)) labels <- colnames(value)
  if (is.null(labels) || is.null(variables) || (!is.matrix(value) && length(value) == 1)) return(value)
  if (!setequal(labels, variables) || length(labels) != length(variables)) {
    stop("`", key, "` has the names ", toString(labels), ", but its node has the variables ", toString(variables),
         ". List the node's variables, or drop the names", call. = FALSE)
  }
  rows <- match(variables, labels)
  if (!is.matrix(value)) return(value[rows])
  if (setequal(colnames(value), variables)) return(value[rows, variables, drop = FALSE])
  is_square <- key %in% c("correlation", "covariance", "spearman", "tau", "variogram")
  value[rows, if (is_square) rows else TRUE, drop = FALSE]
}

# A list with the keys of a model file as JSON. `variables` are those of the enclosing node.
json_of <- function(value, key = "", variables = NULL) {
  if (is.data.frame(value)) value <- as.matrix(value)
  if (is.factor(value)) value <- as.character(value)
  if (is.list(value)) {
    if (key == "children" && !is.null(names(value))) {
      value <- Map(function(node, name) utils::modifyList(list(name = name), node), unname(value), names(value))
    }
    value <- value[!vapply(value, is.null, NA)]
    if (is.null(names(value))) return(json_array(vapply(value, json_of, "", variables = variables)))
    if (!is.null(value[["variables"]])) variables <- if (is.character(unlist(value[["variables"]]))) unlist(value[["variables"]])
    entry <- function(one, name) json_of(one, name, if (!name %in% c("margins", "variables", "flip", "fitted")) variables)
    entries <- unlist(Map(entry, value, names(value)))
    return(paste0("{", paste(sprintf("%s: %s", json_strings(names(value)), entries), collapse = ", "), "}"))
  }
  if (anyNA(value)) stop("`", key, "` holds NA. Give a value, or leave it out", call. = FALSE)
  value <- in_order(value, key, variables)
  if (is.matrix(value)) return(json_array(apply(value, 1, function(row) json_array(number_text(row)))))
  items <- if (is.numeric(value)) number_text(value) else if (is.logical(value)) tolower(value) else json_strings(value)
  if (length(items) != 1 || key %in% list_keys || (key == "variables" && is.character(value))) json_array(items) else items
}

# The text of a model file, from a model, a list, or lines of such text.
model_text <- function(model) {
  if (inherits(model, "archimax_model")) model$yaml else if (is.list(model)) json_of(model) else paste(model, collapse = "\n")
}

list_archimax <- function(model) {
  plain <- function(value) {
    if (!is.list(value) || length(value) == 0) return(value)
    if (is.null(names(value)) && !any(vapply(value, is.list, NA))) return(unlist(value))
    inner <- lapply(value, plain)
    if (is.null(names(value)) && all(vapply(inner, is.numeric, NA))) do.call(rbind, inner) else inner
  }
  plain(lists_of(.jcall(held_model(model$yaml), "S", "data", "r")))
}
