# Writes a list as a valuation file, with a file beside it for each data frame, model or earlier result.

# The results go last, since they hold the model's hash and so show a folder whose writing was cut off.
valuation_files <- c("report.html", "report.xlsx", "model.yaml", "booked.csv", "results.json")

# The results name each file that was read. Those in this folder, beside the valuation file, were never the user's.
in_memory <- "in-memory"

file_kinds <- c("claims", "curve", "model", "prices", "priors", "table")

is_map <- function(value) is.list(value) && !is.object(value) && all(nzchar(all_names(value)))

# An empty list with names is written as a map.
as_map <- function(values, keys) structure(values, names = as.character(keys))

valuation_words <- function(valuation, out, call) {
  if (is_paths(valuation) && length(valuation) == 1) {
    return(path_words(valuation))
  }
  if (!is_map(valuation)) refuse("Give a named list or a path. Claims go in its claims$files.")

  written <- spell_sections(valuation, "", in_memory, call)
  if (!"version" %in% names(written)) written <- c(list(version = 1), written)
  if (is_map(scenarios <- written[["scenarios"]])) {
    prefixes <- sprintf("scenarios.%s.", names(scenarios))
    folders <- sprintf("%s/scenario-%d", in_memory, seq_along(scenarios))
    written$scenarios <- as_map(Map(spell_sections, scenarios, prefixes, folders, list(call)), names(scenarios))
  }
  if (!is.null(written[["previous"]])) written$previous <- previous_path(written$previous, out, call)
  json_file(written, call, "valuation")
}

# The valuation or a scenario, with its sections spelt out. The program refuses what has another shape.
spell_sections <- function(given, prefix, folder, call) {
  if (!is_map(given)) {
    return(given)
  }
  for (name in intersect(names(sections), names(given))) {
    section <- given[[name]]
    if (is.atomic(section) && !is.null(names(section))) section <- as.list(section)
    if (!is_map(section)) next
    section <- as_map(section, chartr(".", "_", as.character(names(section))))
    if (name == "claims") section <- reading_flags(section[["files"]], section)
    options <- sections[[name]][names(section)]
    values <- Map(key_value, names(section), options, section, MoreArgs = list(paste0(prefix, name, "."), folder, call))
    given[[name]] <- as_map(values, names(section))
  }
  as_map(given, names(given))
}

# What a key's flag would be given. A scenario's NULL or FALSE removes the base's value.
key_value <- function(key, option, value, prefix, folder, call) {
  if (is.null(option) || (is_switch(value) && !isTRUE(value))) {
    return(NULL)
  }
  own <- list2env(list(folder = temporary(call, folder), sources = list()))
  dir.create(own$folder, showWarnings = FALSE, recursive = TRUE)
  texts <- withCallingHandlers(checked_texts(key, option, value, own), autobalance_input_error = function(error) {
    refuse(sprintf("valuation: %s%s: %s", prefix, key, conditionMessage(error)), error$code)
  })
  renamed <- function(source) replace(source, "argument", paste0(prefix, sub("-[0-9]+$", "", source$argument)))
  call$sources <- c(call$sources, lapply(unname(own$sources), renamed))
  if (option$kind %in% file_kinds) {
    texts <- without_folder(vapply(texts, from_working_folder, "", key, option, USE.NAMES = FALSE), call)
  }
  # spell() pads a number such as 0.035 for the reader of tables, and the results would record that as text.
  if (is.numeric(value) && length(value) == 1 && !is_named(value)) sub("([.][0-9]{3})0$", "\\1", texts) else texts
}

# The text with any path in it made absolute. It may be a column's name or a rate, and may follow LINE:.
from_working_folder <- function(text, key, option) {
  colons <- if (option$by_line) which(strsplit(text, "")[[1]] == ":")
  for (start in c(0, colons)) {
    path <- substring(text, start + 1)
    may_be_folder <- key %in% c("files", "large_claims") || grepl("/", path, fixed = TRUE)
    if (file.exists(as_native(path)) && (may_be_folder || !dir.exists(as_native(path)))) {
      return(paste0(substr(text, 1, start), absolute(path)))
    }
  }
  text
}

absolute <- function(path) if (grepl("^([/\\\\]|[A-Za-z]:)", path)) path else paste0(as_utf8(getwd()), "/", path)

previous_path <- function(previous, out, call) {
  if (!inherits(previous, "autobalance_valuation")) {
    if (!is_paths(previous)) unsuitable("previous", "a folder's path or the result of run()", previous)
    return(absolute(expanded(single("previous", previous))))
  }
  # If it was saved in the folder that is to be written, the program must see that, and refuse.
  if (identical(read_bytes(file.path(out, "results.json")), attr(previous, "files")$results.json)) {
    return(absolute(out))
  }
  folder <- file.path(in_memory, "previous")
  save_valuation(previous, temporary(call, folder))
  call$sources$previous <- list(path = as_utf8(temporary(call, folder)), argument = "previous")
  folder
}

save_valuation <- function(valuation, folder) {
  if (!inherits(valuation, "autobalance_valuation")) unsuitable("valuation", "the result of run()", valuation)
  target <- as_native(expanded(one_path("folder", folder)))
  paths <- paste0(target, "/", valuation_files)
  taken <- valuation_files[file.exists(paths)]
  files <- attr(valuation, "files")
  date_in <- function(results) grepRaw('"valuation_date":[^,]*', results, value = TRUE)
  if (length(taken) > 0 && !identical(date_in(read_bytes(paths[length(paths)])), date_in(files$results.json))) {
    text <- "%s has %s, which is not from a valuation at this date. Name another folder."
    refuse(sprintf(text, folder, taken[1]), "folder-in-use")
  }

  stage <- tempfile(".autobalance-", target)
  if (!dir.create(stage, showWarnings = FALSE, recursive = TRUE)) fail(sprintf("%s cannot be written.", folder))
  on.exit(unlink(stage, recursive = TRUE))
  staged <- paste0(stage, "/", valuation_files)
  Map(writeBin, files, staged)
  # A full disk draws only a warning from writeBin.
  if (!all(file.size(staged) == lengths(files)) || !all(file.rename(staged, paths))) {
    fail(sprintf("%s cannot be written.", folder))
  }
  invisible(folder)
}
