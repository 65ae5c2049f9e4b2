# Data frames to the program and back. A name is never taken for a number or a missing value.

# Writes a data frame or a matrix, after a column that names its line, if that is given.
# Returns the headings, and the line of the file on which each row starts.
write_csv <- function(data, path, line = "") {
  columns <- c(if (nzchar(line)) list(line = rep(line, nrow(data))), as_columns(data))
  quoted <- function(values) {
    text <- spell(values)
    paste0('"', gsub('"', '""', replace(text, is.na(text), ""), fixed = TRUE), '"', recycle0 = TRUE)
  }
  rows <- do.call(paste, c(unname(lapply(columns, quoted)), sep = ","))
  rows <- c(paste(quoted(names(columns)), collapse = ","), rows)
  write_text(rows, path)
  heights <- 1 + nchar(rows, "bytes") - nchar(gsub("\n", "", rows, fixed = TRUE, useBytes = TRUE), "bytes")
  list(headings = as_utf8(names(columns)), starts = 1 + cumsum(heights)[-length(rows)])
}

as_columns <- function(data) {
  labels <- function(names, count) if (is.null(names)) seq_len(count) else names
  headings <- labels(colnames(data), ncol(data))
  if (is.data.frame(data)) {
    if (any(vapply(data, function(column) NCOL(column) > 1, TRUE))) {
      refuse("A column of the data frame holds several columns. Give each its own.")
    }
    # Integers are the row numbers of a long table, and the origins of one that begins with a development.
    has_origins <- is.character(attr(data, "row.names")) || grepl("[0-9]", headings[1])
    return(c(if (has_origins) structure(list(rownames(data)), names = ""), as.list(data)))
  }

  cells <- matrix(as.vector(data), nrow(data))
  columns <- c(list(labels(rownames(data), nrow(data))), lapply(seq_len(ncol(data)), function(j) cells[, j]))
  structure(columns, names = c(c(names(dimnames(data)), "")[1], headings))
}

as_table <- function(columns) {
  vectors <- lapply(columns, function(column) {
    values <- as_vector(column$values)
    switch(column$type,
      text = as_periods(as.character(values), column$name),
      number = as.double(values),
      boolean = as.logical(values),
      if (is.null(values) || is.logical(values)) as.integer(values) else values
    )
  })
  list2DF(structure(vectors, names = vapply(columns, `[[`, "", "name")))
}

# Periods such as 2024 become integers, to match the user's own. One label such as 007 keeps them all text.
as_periods <- function(labels, name) {
  are_periods <- grepl("^(.*_)?(origin|development|calendar|period)$", name)
  if (are_periods && all(grepl("^(0|-?[1-9][0-9]{0,8})$", setdiff(labels, NA)))) as.integer(labels) else labels
}

parquet_reader <- function() {
  for (package in c("nanoparquet", "arrow")) {
    if (requireNamespace(package, quietly = TRUE)) {
      return(getExportedValue(package, "read_parquet"))
    }
  }
  NULL
}

# The same data frame from either format.
read_draws <- function(path) {
  draws <- if (grepl("[.]parquet$", path, ignore.case = TRUE)) read_parquet(path) else read_csv(path, label_columns)
  for (name in label_columns(names(draws))) {
    if (is.character(draws[[name]])) draws[[name]] <- as_periods(draws[[name]], name)
  }
  if (max(draws$replicate, 0) <= .Machine$integer.max) draws$replicate <- as.integer(draws$replicate)
  list2DF(draws)
}

label_columns <- function(names) setdiff(names[seq_len(match("value", names) - 1)], c("replicate", "observed"))

read_parquet <- function(path) {
  reader <- parquet_reader()
  if (is.null(reader)) fail("Reading Parquet needs the package nanoparquet or arrow. Install one, or save as .csv.")
  as.list(reader(as_native(path)))
}

read_matrix <- function(path) {
  columns <- read_csv(path, function(names) names[1])
  matrix(unlist(columns[-1], use.names = FALSE), length(columns[[1]]), dimnames = list(columns[[1]], columns[[1]]))
}

read_csv <- function(path, find_labels) {
  # scan() would drop a carriage return from a name, so a byte that UTF-8 never uses stands in for it.
  stand_in <- as.raw(0xfe)
  bytes <- read_bytes(path)
  bytes[grepRaw("\r", bytes, fixed = TRUE, all = TRUE)] <- stand_in
  file <- rawConnection(bytes)
  on.exit(close(file))
  fields <- function(what, ...) scan(file, what, sep = ",", quote = '"', na.strings = character(), quiet = TRUE, ...)
  restore <- function(texts) {
    names <- gsub(rawToChar(stand_in), "\r", unique(texts), fixed = TRUE, useBytes = TRUE)
    Encoding(names) <- "UTF-8"
    # An apostrophe stops a spreadsheet from running a name as a formula.
    sub("^'(?='*[-=+@\t\r])", "", names, perl = TRUE)[match(texts, unique(texts))]
  }

  names <- restore(fields("", nlines = 1))
  types <- structure(rep(list(0), length(names)), names = names)
  types[find_labels(names)] <- list("")
  types[names == "observed"] <- list(TRUE)
  lapply(fields(types), function(column) if (is.character(column)) restore(column) else column)
}
