# Restates the program's messages in the caller's terms: arguments for flags, and frames' rows for files' lines.

switches <- c(
  "components", "cumulative", "drop_extremes", "each", "exact_names", "incremental", "residuals", "sum", "transposed",
  "triangles"
)

# What is a flag's value, and not the next word of the sentence: a choice, a placeholder, a label or a quotation.
value_pattern <- paste0(
  r"{(?:auto|bootstrap|bornhuetter-ferguson|benktander|cape-cod|chain-ladder|comma|dmy|exact|glm|half|mdy|missing}",
  r"{|month|point|posterior|quarter|simulation|time|trends|year|zero)\b}",
  r"{|(?:\d|[A-Z][A-Z]|[a-z]+[=:]\w)(?:[\w=:/-]|\.\w)*}",
  r"{|'.*?'(?!\w)|".*?"}",
  r"{|(?:(?<=--incurred )|(?<=--outstanding ))\w+(?=\.$)}"
)

# A quoted command, a quoted name of the user's, which stays as it is, or a flag.
words_pattern <- paste0(
  r"{'(fit|develop|reserve|report) (?:MODEL )?(--[^']*)'|(?<!\w)'.*?'(?!\w)}",
  r"{|(?<![\w/\\-])(--[a-z][a-z-]*|-n\b)(?: (}", value_pattern, "))?"
)

# Each of `sources` has the `path` of a temporary file and the `argument` that it stands for. A table also has its
# `headings`, its `data`, and the line of the file on which each row `starts`.
restate <- function(message, sources = list()) {
  message <- replace_each(message, r"{^('\w+') has no option --?([\w-]+)\S*\.}", function(all, command, flag) {
    sprintf("%s has no argument `%s`.", command, chartr("-", "_", flag))
  })
  message <- sub("Did you mean '(--?[a-z-]+)'[?]", "Did you mean \\1?", message)
  message <- sub("--format json", "The result's `warnings`", message, fixed = TRUE)
  named <- Filter(function(source) grepl(source$path, message, fixed = TRUE), sources)
  Reduce(name_source, named, replace_each(message, words_pattern, as_argument))
}

# `replacement` takes a match, and then each of its groups.
replace_each <- function(text, pattern, replacement) {
  found <- gregexpr(pattern, text, perl = TRUE)
  starts <- cbind(found[[1]], attr(found[[1]], "capture.start"))
  ends <- starts + cbind(attr(found[[1]], "match.length"), attr(found[[1]], "capture.length")) - 1
  replaced <- function(k) do.call(replacement, as.list(substring(text, starts[k, ], ends[k, ])))
  regmatches(text, found) <- list(vapply(which(found[[1]] > 0), replaced, ""))
  text
}

as_argument <- function(all, command, arguments, flag, value) {
  name <- chartr("-", "_", sub("^-+", "", flag))
  if (nzchar(command)) {
    sprintf("%s(%s)", command, gsub("`", "", restate(arguments)))
  } else if (!nzchar(name)) {
    all
  } else if (name %in% switches) {
    trimws(paste(name, "= TRUE", value))
  } else if (!nzchar(value)) {
    sprintf("`%s`", name)
  } else {
    sprintf(if (grepl("^([0-9.]+|['\"].*)$", value)) "%s = %s" else '%s = "%s"', name, value)
  }
}

name_source <- function(message, source) {
  if (!is.null(source$starts) && startsWith(message, source$path)) {
    others <- r"{\b(on|at|across|from) (?:line|row(?= \d+\. Keep)) (\d+)\b}"
    message <- replace_each(message, others, function(all, word, line) paste(word, name_row(source, line)))
  }
  replace_each(message, paste0("\\Q", source$path, r"{\E(?::(\d+))?(?::(\d+))?}"), function(all, line, column) {
    # A fault of the whole table is placed at its first cell.
    if (is.null(source$starts) || !nzchar(line) || endsWith(all, ":1:1")) {
      return(source$argument)
    }
    heading <- setdiff(source$headings[as.integer(column)], c(NA, ""))
    paste(c(source$argument, name_row(source, line), sprintf("column '%s'", heading)), collapse = ", ")
  })
}

name_row <- function(source, line) {
  row <- findInterval(as.integer(line), source$starts)
  if (row == 0) "the headings" else paste("row", c(rownames(source$data)[row], row)[1])
}
