# One call of a command: its arguments, and the temporary files that carry data to the program and back.

# What the package must know of an option in order to pass its value. options.R lists them.
option <- function(kind, repeats = FALSE, by_line = FALSE) list(kind = kind, repeats = repeats, by_line = by_line)

# The arguments that the calling function was given for a command's options.
supplied <- function(command) Filter(Negate(is.null), mget(names(declared[[command]]), parent.frame()))

# Checks the names of a command's arguments. A dot or a hyphen may stand for an underscore.
as_flags <- function(command, flags) {
  if (sum(nzchar(names(flags))) < length(flags)) {
    refuse("Name each argument after the first. Several triangles go in one list.")
  }
  if (any(c("format", "results") %in% names(flags)) || identical(flags[["out"]], "-")) {
    refuse("A result holds every form: use its table, its other elements or its draws.")
  }
  names(flags) <- chartr(".-", "__", as.character(names(flags)))
  is_known <- names(flags) %in% names(declared[[command]])
  # NULL and FALSE leave an argument out, so one list of them may serve several commands.
  for (name in names(Filter(function(value) !is.null(value) && !isFALSE(value), flags[!is_known]))) {
    refuse(sprintf("'%s' has no argument `%s`. %s", command, name, instead(name, command)), "unknown-option")
  }
  flags[is_known]
}

instead <- function(name, command) {
  owners <- Filter(function(other) name %in% names(declared[[other]]), names(declared))
  own <- names(declared[[command]])
  # Two edits mend a pair of letters that were swapped.
  distances <- replace(utils::adist(name, own), startsWith(own, name), 0)
  if (command == "run") {
    "Put it in a section of the valuation."
  } else if (length(owners) > 0) {
    sprintf("It belongs to %s.", toString(sprintf("'%s'", owners)))
  } else if (min(distances) <= 2) {
    sprintf("Did you mean `%s`?", own[which.min(distances)])
  } else {
    sprintf("?%s lists its arguments.", command)
  }
}

# The flags, with the defaults for reading these claims.
reading_flags <- function(triangles, flags) {
  if (is.null(flags[["exact_names"]]) && !is.null(triangles)) {
    flags$exact_names <- !any(vapply(as_tables(triangles), is_paths, TRUE))
  }
  if (isFALSE(flags[["cumulative"]]) && is.null(flags[["incremental"]])) flags$incremental <- TRUE
  flags
}

flag_words <- function(name, value, call) {
  if (is_switch(value) && !isTRUE(value)) {
    return(NULL)
  }
  flag <- paste0(if (nchar(name) == 1) "-" else "--", chartr("_", "-", name))
  texts <- checked_texts(name, declared[[call$command]][[name]], value, call)
  # With = between them, a value that begins with a hyphen is not taken for a flag.
  unlist(lapply(texts, function(text) if (startsWith(text, "-")) paste0(flag, "=", text) else c(flag, text)))
}

checked_texts <- function(name, option, value, call) {
  texts <- flag_texts(name, option, value, call)
  if (anyNA(texts)) refuse(sprintf("'%s' is NA. Give it a value, or leave it out.", name))
  texts
}

# The flag's values. The option's kind says what they may be made from, and which go through a file.
flag_texts <- function(name, option, value, call) {
  if (option$kind != "pair") value <- without_own_name(name, value)
  switch(option$kind,
    claims = {
      if (is.character(value) && is.null(dim(value))) value <- plain(name, value)
      claims_words(value, call, name, if (name %in% c("given", "files")) "triangle" else name)
    },
    curve = if (option$by_line && !has_terms(value)) {
      spell_option(name, option, value)
    } else {
      table_or(single, name, as_curve(name, value), call)
    },
    model = models_words(name, value, call),
    prices = table_or(one_path, name, value, call),
    table = table_or(one_path, name, if (name == "factors") as_factors(name, value) else value, call),
    reserves = table_or(one_path, name, as_reserves(name, value), call),
    priors = if (is.null(names(value)) || is.data.frame(value)) one_path(name, value) else json_file(value, call, name),
    output = one_path(name, value),
    text = if (isTRUE(value)) unsuitable(name, "text", value) else spell_option(name, option, value),
    spell_option(name, option, value)
  )
}

# settings["seed"] is a seed, though it keeps its name.
without_own_name <- function(name, value) {
  if (identical(names(value), name) && !is.data.frame(value) && is.null(dim(value[[1]]))) value[[1]] else value
}

one_path <- function(name, value) {
  if (!is.character(unlist(value)) || is_named(value)) unsuitable(name, "a path here", value)
  single(name, value)
}

table_or <- function(spell_other, name, value, call) {
  if (is.data.frame(value)) table_file(value, call, name, name) else spell_other(name, value)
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

model_words <- function(model, call, argument = "model") {
  if (inherits(model, "autobalance_result")) model <- model[["model"]]
  if (is.character(model) && length(model) == 1) {
    return(path_words(model))
  }
  if (!is.list(model) || is.data.frame(model)) refuse("Give a model, a list or a path. Triangles go to fit().")
  json_file(unclass(model), call, argument)
}

# A model or a path; or several, each after its line if it has a name.
models_words <- function(name, models, call) {
  if (is.object(models)) models <- list(models)
  lines <- all_names(models)
  words <- function(model, line, k) {
    if (is.data.frame(model) || !(is.object(model) || is.character(model))) {
      unsuitable(name, "a fitted model or a path, or a list of them by line", model)
    }
    paste0(line, if (nzchar(line)) ":", model_words(model, call, paste0(name, "-", k)))
  }
  unlist(Map(words, models, lines, seq_along(models)), use.names = FALSE)
}

as_tables <- function(triangles) if (is.list(triangles) && !is.data.frame(triangles)) triangles else list(triangles)

is_paths <- function(table) is.character(table) && is.null(dim(table))

# A table that names no line is named after its file.
triangle_words <- function(triangles, call) sub("^-", "./-", claims_words(triangles, call, "triangles", "triangle"))

# A file for each table. Paths, and the names of columns, stay as they are.
claims_words <- function(claims, call, argument, stem) {
  tables <- as_tables(claims)
  lines <- all_names(tables)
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
  out <- without_own_name("out", flags[["out"]])
  if (is.null(out)) temporary(call, name) else path_words(one_path("out", out))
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
  call$is_unasked <- call$is_seeded && is.null(flags[["n"]])
  run_program(c(words, unlist(Map(flag_words, names(flags), flags, list(call)), use.names = FALSE)), call)
}

results_of <- function(words, flags, call, draws = FALSE) {
  saved <- temporary(call, "results.json")
  if (draws) flags$out <- output(flags, call, if (is.null(parquet_reader())) "draws.csv" else "draws.parquet")
  printed <- run_command(c(words, "--results", saved), flags, call)
  if (!file.exists(saved)) fail(paste("The program gave no results.", printed$text))

  forms <- parse_json(read_text(saved))
  diagnostics <- as_diagnostics(asked_for(forms$messages, call), call)
  if ("more-warnings" %in% vapply(call$sent, `[[`, "", "code")) {
    printed$warnings <- diagnostics$message[diagnostics$severity == "warning"]
  }
  results <- simplify_results(forms$results[names(forms$results) != "diagnostics"])
  tables <- if (is.null(forms$topics)) as_topics(results) else lapply(forms$topics, as_table)
  result <- c(list(table = as_table(forms$table)), results, list(tables = tables))
  result$diagnostics <- diagnostics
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
