# JSON as R's lists and vectors. jsonlite's own conversions round numbers, and take the name "NA" for a missing value.

# A model's keys that hold a list even of one value, and the keys whose own keys are names that the user chose.
list_keys <- c(
  "arrays", "shocks", "by_origin", "by_development", "by_calendar", "cells", "labels",
  "split_origins_after", "split_developments_after"
)
user_named_keys <- c("share", "multiple", "coefficient", "scenarios", "notes")

parse_json <- function(text) jsonlite::parse_json(text, bigint_as_char = TRUE)

is_array <- function(value) is.list(value) && is.null(names(value))

is_scalars <- function(values) !any(vapply(values, is.list, TRUE))

as_vector <- function(values) unlist(replace(values, lengths(values) == 0, NA))

# A model as a list to edit. I() keeps a list of one value from turning into that value.
simplify_model <- function(value) {
  if (!is.list(value) || length(value) == 0) {
    value
  } else if (is_array(value) && is_scalars(value)) {
    if (length(value) == 1) I(as_vector(value)) else as_vector(value)
  } else {
    lapply(value, simplify_model)
  }
}

# Results, in which a list of records is a data frame.
simplify_results <- function(value) {
  if (!is.list(value) || length(value) == 0) {
    value
  } else if (is_array(value) && is_scalars(value)) {
    as_vector(value)
  } else if (is_array(value) && !any(vapply(value, is_array, TRUE))) {
    as_records(value)
  } else {
    lapply(value, simplify_results)
  }
}

as_records <- function(records) {
  keys <- unique(unlist(lapply(records, names)))
  columns <- lapply(keys, function(key) simplify_results(lapply(records, `[[`, key)))
  structure(columns, names = keys, class = "data.frame", row.names = seq_along(records))
}

to_json <- function(value, key = "") {
  if (is.null(value)) {
    return("null")
  }
  if (length(dim(value)) == 2) {
    return(to_json(as_rows(value, key)))
  }
  if (key %in% list_keys || is.null(names(value))) to_json_array(value, key) else to_json_object(value, key)
}

as_rows <- function(table, key) {
  are_records <- is.data.frame(table) && key %in% c("arrays", "shocks")
  cells <- if (are_records) table else unname(as.matrix(table))
  lapply(seq_len(nrow(table)), function(row) if (are_records) lapply(cells, `[[`, row) else I(cells[row, ]))
}

to_json_array <- function(value, key) {
  items <- if (is.list(value)) vapply(value, to_json, "") else to_json_scalars(value)
  is_scalar <- !is.list(value) && length(value) == 1 && !key %in% list_keys && !inherits(value, "AsIs")
  if (is_scalar) items else paste0("[", paste(items, collapse = ", "), "]")
}

to_json_object <- function(value, key) {
  keys <- if (key %in% user_named_keys) "" else names(value)
  items <- unlist(Map(to_json, unname(as.list(value)), keys[length(value) > 0]))
  paste0("{", paste0(to_json_scalars(names(value)), ": ", items, collapse = ", ", recycle0 = TRUE), "}")
}

to_json_scalars <- function(values) {
  text <- spell(values)
  if (is.logical(values)) {
    text <- tolower(text)
  } else if (!is.numeric(values)) {
    text <- vapply(text, function(one) as_utf8(unclass(jsonlite::toJSON(one, auto_unbox = TRUE))), "")
  }
  replace(text, is.na(values), "null")
}
