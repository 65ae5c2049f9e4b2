# The program's messages in the caller's terms: arguments for options, and frames' rows for files' lines.

# A message from each line of standard error. A line that is not JSON, as after a crash, is kept as it is.
read_messages <- function(lines) {
  lapply(lines[nzchar(lines)], function(line) {
    sent <- if (startsWith(line, "{")) tryCatch(parse_json(line), error = function(error) NULL)
    if (is.null(sent$code)) list(code = "text", severity = "other", message = line) else sent
  })
}

# A data frame with a row for each message.
as_diagnostics <- function(messages, call = NULL) {
  column <- function(key) vapply(messages, function(sent) c(sent[[key]], NA_character_)[1], "")
  list2DF(list(
    code = column("code"), severity = column("severity"), message = vapply(messages, worded, "", call),
    options = lapply(messages, function(sent) as.character(sent$options)),
    array = column("array"), origin = column("origin")
  ))
}

worded <- function(sent, call) {
  if (is.null(call) || sent$severity == "other") {
    return(sent$message)
  }
  printable(without_folder(put_together(sent, call), call))
}

# Each of the call's `sources` has the `path` of a temporary file and the `argument` that it stands for. A table also
# has its `headings`, its `data`, and the line of the file on which each row `starts`.
put_together <- function(sent, call) {
  source <- find_source(sent$file, call)
  place <- name_place(source, sent)
  parts <- character()
  for (part in sent$parts) {
    if (place == "valuation") part$text <- sub("this file's folder", "the working folder", part$text, fixed = TRUE)
    # A valuation's message has a key, and then the place in that key's file.
    inner <- if (call$command == "run" && part$kind == "argument") as_place(part$text)
    if (is.null(named <- find_source(inner$file, call))) {
      parts <- c(parts, word_part(part, source, call))
    } else {
      source <- named
      before <- utils::tail(parts, 2)
      if (identical(before[2], ": ") && startsWith(named$argument, before[1])) parts <- utils::head(parts, -2)
      parts <- c(parts, name_place(named, inner))
    }
  }
  paste(c(if (nzchar(place)) paste0(place, ": "), parts), collapse = "")
}

# What a temporary file stands for. A valuation names the files in its own folder by short paths.
find_source <- function(file, call) {
  paths <- c(file, if (call$command == "run") as_utf8(temporary(call, file)))
  Find(function(source) source$path %in% paths, call$sources)
}

# Reads FILE, FILE:LINE or FILE:LINE:COLUMN.
as_place <- function(text) {
  file <- sub("(:[0-9]{1,9}){1,2}$", "", text)
  numbers <- as.list(as.integer(strsplit(substring(text, nchar(file) + 2), ":")[[1]]))
  c(list(file = file), structure(numbers, names = c("line", "column")[seq_along(numbers)]))
}

word_part <- function(part, source, call) {
  switch(part$kind,
    option = as_argument(part$text, part$value, part$command, call$command),
    line = if (is.null(source$starts)) paste("line", part$text) else name_row(source, part$text),
    name_sources(part$text, call)
  )
}

as_argument <- function(name, value, command, running) {
  if (name == "format" && identical(value, "json")) {
    return("The result's `warnings`")
  }
  given <- if (!is.null(value)) {
    paste(name, "=", if (grepl("^([0-9.]+|['\"].*)$", value)) value else to_json_scalars(value))
  } else if (identical(declared[[c(command, running)[1]]][[name]]$kind, "switch")) {
    paste(name, "= TRUE")
  } else {
    sprintf(if (is.null(command)) "`%s`" else "%s = ...", name)
  }
  if (is.null(command)) given else sprintf("%s(%s)", command, given)
}

name_sources <- function(text, call) {
  Reduce(function(text, source) gsub(source$path, source$argument, text, fixed = TRUE), call$sources, text)
}

name_place <- function(source, sent) {
  if (is.null(source)) {
    return(paste(c(sent$file, sent$line, sent$column), collapse = ":"))
  }
  # A fault of the whole table is placed at its first cell.
  if (is.null(source$starts) || is.null(sent$line) || identical(c(sent$line, sent$column), c(1L, 1L))) {
    return(source$argument)
  }
  heading <- setdiff(source$headings[sent$column], c(NA, ""))
  paste(c(source$argument, name_row(source, sent$line), sprintf("column '%s'", heading)), collapse = ", ")
}

name_row <- function(source, line) {
  row <- findInterval(as.integer(line), source$starts)
  if (row == 0) "the headings" else paste("row", c(rownames(source$data)[row], row)[1])
}

# The text with its control characters spelt out, so that a name in the data cannot steer a terminal.
printable <- function(text) {
  points <- utf8ToInt(as_utf8(text))
  is_control <- points < 32 | points %in% 127:159
  paste(ifelse(is_control, sprintf("\\x%02x", points), intToUtf8(points, multiple = TRUE)), collapse = "")
}
