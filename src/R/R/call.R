# One call of a command: its arguments, and the temporary files that carry data to the program and back.

# These flags take their values with commas between them. The others are repeated.
list_flags <- c("levels", "shocks", "bands", "taper")

# These take KEY=VALUE. For the others, a named list is the content of a file.
pair_flags <- c("where", "exclude")

# The arguments in `...`, by the names of their flags.
as_flags <- function(...) {
  flags <- list(...)
  if (sum(nzchar(names(flags))) < length(flags)) {
    refuse("Name each argument after the first. Several triangles go in one list.")
  }
  if (any(c("format", "results") %in% names(flags)) || identical(flags[["out"]], "-")) {
    refuse("A result holds every form: use its table, its other elements or its draws.")
  }
  flags
}

flag_words <- function(name, value, folder) {
  flag <- paste0(if (nchar(name) == 1) "-" else "--", chartr("_.", "--", name))
  if (is.null(value) || isTRUE(value) || isFALSE(value)) {
    # A bare flag that is not a switch would take the next word for its value.
    return(if (isTRUE(value)) paste0(flag, "=true"))
  }
  texts <- flag_texts(name, value, folder)
  if (anyNA(texts)) refuse(sprintf("'%s' is NA. Give it a value, or leave it out.", name))
  # With = between them, a value that begins with a hyphen is not taken for a flag.
  unlist(lapply(texts, function(text) if (startsWith(text, "-")) paste0(flag, "=", text) else c(flag, text)))
}

flag_texts <- function(name, value, folder) {
  if (name == "booked" && is.numeric(value) && !is.null(names(value))) {
    value <- data.frame(line = names(value), reserve = as.vector(value))
  }
  if (name %in% pair_flags && !is.null(names(value))) {
    texts <- lapply(value, spell)
    if (name == "where" && any(lengths(texts) == 0)) refuse("'where' has a column with no values, so it keeps no rows.")
    paste0(rep(as_utf8(names(value)), lengths(texts)), "=", unlist(texts), recycle0 = TRUE)
  } else if (is.data.frame(value)) {
    write_csv(value, file.path(folder, paste0(name, ".csv")))
  } else if (is.list(value) && !is.null(names(value))) {
    write_text(to_json(value), file.path(folder, paste0(name, ".json")))
  } else {
    texts <- unlist(lapply(value, spell), use.names = FALSE)
    if (!name %in% list_flags) texts else if (length(texts) == 0) "none" else paste(texts, collapse = ",")
  }
}

path_words <- function(paths) sub("^-", "./-", as_utf8(path.expand(as_native(paths))))

model_words <- function(model, folder) {
  if (inherits(model, "autobalance_result")) model <- model[["model"]]
  if (is.character(model) && length(model) == 1) {
    return(path_words(model))
  }
  if (!is.list(model) || is.data.frame(model)) refuse("Give a model, a list or a path. Triangles go to fit().")
  write_text(to_json(unclass(model)), file.path(folder, "model.json"))
}

as_tables <- function(triangles) if (is.list(triangles) && !is.data.frame(triangles)) triangles else list(triangles)

is_paths <- function(table) is.character(table) && is.null(dim(table))

triangle_words <- function(triangles, folder) {
  tables <- as_tables(triangles)
  lines <- if (is.null(names(tables))) rep("", length(tables)) else names(tables)
  # A table that names no line is named after its file.
  files <- if (length(tables) == 1) "triangle.csv" else sprintf("triangle-%d.csv", seq_along(tables))
  unlist(Map(table_words, tables, lines, file.path(folder, files)), use.names = FALSE)
}

table_words <- function(table, line, path) {
  if (length(dim(table)) == 2) {
    write_csv(table, path, line)
  } else if (is_paths(table) && !nzchar(line)) {
    path_words(table)
  } else {
    refuse("Give a data frame, a matrix of origins by developments, a list of those, or paths without names.")
  }
}

# The file that a command will write: the user's `out`, or else a temporary one of this name.
output <- function(flags, folder, name) {
  if (is.null(flags[["out"]])) file.path(folder, name) else path_words(flags[["out"]])
}

run_command <- function(words, flags, folder) {
  run(c(words, unlist(Map(flag_words, names(flags), flags, folder), use.names = FALSE)), folder)
}

results_of <- function(words, flags, folder, draws = FALSE) {
  flags$results <- file.path(folder, "results.json")
  if (draws) flags$out <- output(flags, folder, if (is.null(parquet_reader())) "draws.csv" else "draws.parquet")
  printed <- run_command(words, flags, folder)
  if (!file.exists(flags$results)) fail(paste("The program gave no results.", printed$text))

  forms <- parse_json(read_text(flags$results))
  result <- c(list(table = as_table(forms$table)), simplify_results(forms$results))
  result[names(printed)] <- printed
  if (draws) result$draws <- read_draws(flags$out)
  structure(result, class = "autobalance_result")
}

# Results that hold the model which the command made.
model_results_of <- function(words, flags, folder) {
  path <- flags$out <- output(flags, folder, "made.json")
  result <- results_of(words, flags, folder)
  # A fit records where its triangles came from, and the temporary folder would differ from run to run.
  text <- without_folder(read_text(path), folder)
  write_text(sub("\n$", "", text), as_native(path))
  result$model <- if (endsWith(path, ".json")) as_model(text) else model(path)
  result
}

as_model <- function(json) structure(simplify_model(parse_json(json)), class = "autobalance_model")
