# Text passes to the program and back as UTF-8, whatever the locale.

# In a C locale, enc2utf8 alone would spell the bytes of unmarked text as <c3><bc>.
as_utf8 <- function(text) {
  unmarked <- Encoding(text) == "unknown" & validUTF8(text) & !l10n_info()[["Latin-1"]]
  if (any(unmarked)) Encoding(text[unmarked]) <- "UTF-8"
  enc2utf8(text)
}

# The bytes of UTF-8, unmarked so that R hands them to the system as they are.
as_native <- function(text) {
  if (is_windows()) {
    return(text)
  }
  text <- as_utf8(text)
  Encoding(text) <- "unknown"
  text
}

read_bytes <- function(path) {
  path <- as_native(path)
  if (file.exists(path)) readBin(path, "raw", file.size(path)) else raw()
}

read_text <- function(path) {
  text <- rawToChar(read_bytes(path))
  Encoding(text) <- "UTF-8"
  text
}

write_text <- function(lines, path) {
  file <- file(path, "wb")
  on.exit(close(file))
  writeLines(lines, file, useBytes = TRUE)
  path
}

# Values as text, with every digit. A missing one stays NA.
spell <- function(values) {
  text <- if (inherits(values, c("Date", "POSIXt"))) {
    format(values, "%Y-%m-%d")
  } else if (is.double(values) && !inherits(values, c("integer64", "yearmon", "yearqtr"))) {
    spell_numbers(as.double(values))
  } else {
    as_utf8(as.character(values))
  }
  replace(text, is.na(values), NA)
}

spell_numbers <- function(numbers) {
  text <- sprintf("%.10g", numbers)
  long <- which(suppressWarnings(as.double(text)) != numbers | abs(numbers) >= 1e10)
  text[long] <- sprintf("%.17g", numbers[long])
  # 5.506 could be a European's 5506, and 5.5060 cannot.
  sub("([.][0-9]{3})$", "\\10", text)
}
