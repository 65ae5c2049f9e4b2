# One call of a command: its arguments, and the temporary files that carry data to the program and back.

# These flags take their values with commas between them. The others are repeated.
list_flags <- c("levels", "shocks", "bands", "taper", "by")

# These take claims, in any form that fit does.
claims_flags <- c("incurred", "outstanding", "given")

# The arguments in `...`, by the names of their flags.
as_flags <- function(...) {
  flags <- list(...)
  if (sum(nzchar(names(flags))) < length(flags)) {
    refuse("Name each argument after the first. Several triangles go in one list.")
  }
  if (any(c("format", "results") %in% names(flags)) || identical(flags[["out"]], "-")) {
    refuse("A result holds every form: use its table, its other elements or its draws.")
  }
  structure(flags, names = chartr(".-", "__", as.character(names(flags))))
}

# The flags, with the defaults for reading these claims.
reading_flags <- function(triangles, flags) {
  if (is.null(flags[["exact_names"]])) flags$exact_names <- !any(vapply(as_tables(triangles), is_paths, TRUE))
  if (isFALSE(flags[["cumulative"]]) && is.null(flags[["incremental"]])) flags$incremental <- TRUE
  flags
}

flag_words <- function(name, value, call) {
  flag <- paste0(if (nchar(name) == 1) "-" else "--", chartr("_", "-", name))
  if (is_switch(value)) {
    # A bare flag that is not a switch would take the next word for its value.
    return(if (isTRUE(value)) paste0(flag, "=true"))
  }
  texts <- if (name %in% by_line_flags[[call$command]]) selections(name, value) else flag_texts(name, value, call)
  if (anyNA(texts)) refuse(sprintf("'%s' is NA. Give it a value, or leave it out.", name))
  if (name == "drop_extremes") texts <- sub("^$", "true", texts)
  # With = between them, a value that begins with a hyphen is not taken for a flag.
  unlist(lapply(texts, function(text) if (startsWith(text, "-")) paste0(flag, "=", text) else c(flag, text)))
}

flag_texts <- function(name, value, call) {
  value <- switch(name,
    booked = as_booked(value),
    discount = as_curve(value),
    value
  )
  if (name %in% claims_flags) {
    claims_words(value, call, name, if (name == "given") "triangle" else name)
  } else if (name == "where" && !is.null(names(value))) {
    conditions(lapply(value, spell))
  } else if (is.data.frame(value)) {
    table_file(value, call, name, name)
  } else if (is.list(value) && !is.null(names(value))) {
    json_file(value, call, name)
  } else if (name %in% list_flags) {
    if (length(value) == 0) "none" else paste(spell_all(value), collapse = ",")
  } else {
    spell_all(value)
  }
}

conditions <- function(texts) {
  if (any(lengths(texts) == 0)) refuse("`where` has a column with no values, so it keeps no rows.")
  paste0(rep(as_utf8(names(texts)), lengths(texts)), "=", unlist(texts), recycle0 = TRUE)
}

table_file <- function(data, call, argument, stem, line = "") {
  path <- temporary(call, paste0(stem, ".csv"))
  call$sources[[stem]] <- c(list(path = as_utf8(path), argument = argument, data = data), write_csv(data, path, line))
  path
}

json_file <- function(value, call, argument) {
  path <- temporary(call, paste0(argument, ".json"))
  call$sources[[argument]] <- list(path = as_utf8(path), argument = argument)
  write_text(to_json(value), path)
}

expanded <- function(paths) as_utf8(path.expand(as_native(paths)))

path_words <- function(paths) sub("^-", "./-", expanded(paths))

model_words <- function(model, call) {
  if (inherits(model, "autobalance_result")) model <- model[["model"]]
  if (is.character(model) && length(model) == 1) {
    return(path_words(model))
  }
  if (!is.list(model) || is.data.frame(model)) refuse("Give a model, a list or a path. Triangles go to fit().")
  json_file(unclass(model), call, "model")
}

as_tables <- function(triangles) if (is.list(triangles) && !is.data.frame(triangles)) triangles else list(triangles)

is_paths <- function(table) is.character(table) && is.null(dim(table))

# A table that names no line is named after its file.
triangle_words <- function(triangles, call) sub("^-", "./-", claims_words(triangles, call, "triangles", "triangle"))

# A file for each table. Paths, and the names of columns, stay as they are.
claims_words <- function(claims, call, argument, stem) {
  tables <- as_tables(claims)
  lines <- if (is.null(names(tables))) rep("", length(tables)) else as_utf8(names(tables))
  words <- function(table, line, k) {
    key <- if (nzchar(line)) sprintf('[["%s"]]', line) else if (length(tables) > 1) sprintf("[[%d]]", k)
    if (length(dim(table)) == 2) {
      table_file(table, call, paste0(argument, key), if (length(tables) > 1) paste0(stem, "-", k) else stem, line)
    } else if (is_paths(table) && !nzchar(line)) {
      expanded(table)
    } else {
      refuse(paste0(
        argument, key, ": Give a data frame, a matrix of origins by developments, a list of those, ",
        if (argument %in% c("incurred", "outstanding")) "a column's name, ", "or paths without names."
      ))
    }
  }
  unlist(Map(words, tables, lines, seq_along(tables)), use.names = FALSE)
}

# The file that a command will write: the user's `out`, or else a temporary one of this name.
output <- function(flags, call, name) {
  if (is.null(flags[["out"]])) temporary(call, name) else path_words(flags[["out"]])
}

# The seed comes from R's generator, so that set.seed() repeats a run. The shards of a run must share one.
with_seed <- function(flags, call) {
  call$is_seeded <- call$command %in% c("backtest", "report", "reserve", "simulate") &&
    is.null(flags[["seed"]]) && is.null(flags[["shard"]])
  if (call$is_seeded) flags$seed <- sample.int(.Machine$integer.max, 1)
  flags
}

run_command <- function(words, flags, call) {
  force(words)
  if (!is.null(flags[["given"]])) flags <- reading_flags(flags[["given"]], flags)
  flags <- with_seed(flags, call)
  # The caller gave neither, and so is not to be told that they are ignored.
  if (call$is_seeded && is.null(flags[["n"]])) call$unasked <- "warning: The exact method ignores -n and --seed."
  run(c(words, unlist(Map(flag_words, names(flags), flags, list(call)), use.names = FALSE)), call)
}

results_of <- function(words, flags, call, draws = FALSE) {
  flags$results <- temporary(call, "results.json")
  if (draws) flags$out <- output(flags, call, if (is.null(parquet_reader())) "draws.csv" else "draws.parquet")
  printed <- run_command(words, flags, call)
  if (!file.exists(flags$results)) fail(paste("The program gave no results.", printed$text))

  forms <- parse_json(read_text(flags$results))
  results <- simplify_results(forms$results)
  if (any(grepl("The result's `warnings`", printed$warnings, fixed = TRUE))) {
    printed$warnings <- unname(without_folder(vapply(results$warnings, restate, "", call$sources), call))
  }
  result <- c(list(table = as_table(forms$table)), results, list(tables = as_topics(results)))
  result[names(printed)] <- printed
  if (draws) result$draws <- read_draws(flags$out)
  structure(result, class = "autobalance_result")
}

# Results that hold the model which the command made.
model_results_of <- function(words, flags, call) {
  path <- flags$out <- output(flags, call, "made.json")
  result <- results_of(words, flags, call)
  # A fit records where its triangles came from, and the temporary folder would differ from run to run.
  text <- without_folder(read_text(path), call)
  write_text(sub("\n$", "", text), as_native(path))
  result$model <- if (endsWith(path, ".json")) as_model(text) else model(path)
  result
}

as_model <- function(json) structure(simplify_model(parse_json(json)), class = "autobalance_model")
