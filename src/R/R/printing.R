# How models, results and reports show at the console, in Jupyter, and in R Markdown and Quarto.

print.autobalance_model <- function(x, ...) {
  names_of <- function(parts) if (length(parts) == 0) "none" else toString(vapply(parts, `[[`, "", "name"))
  cat(sprintf("A model of power %s. Arrays: %s. Shocks: %s.\n", x$power, names_of(x$arrays), names_of(x$shocks)))
  invisible(x)
}

print.autobalance_result <- function(x, ...) {
  if (length(x$notes) > 0) cat(x$notes, "", sep = "\n")
  if (nzchar(x$text)) cat(x$text) else print(x$table)
  invisible(x)
}

as.data.frame.autobalance_result <- function(x, ...) x$table

print.autobalance_report <- function(x, ...) {
  if (interactive()) {
    getOption("viewer", utils::browseURL)(write_text(x$html, tempfile("report-", fileext = ".html")))
  }
  NextMethod()
}

# A frame keeps the page's styles and the notebook's apart. It is on one line, which Markdown leaves alone.
embed_report <- function(obj, ...) {
  escapes <- c("&" = "&amp;", '"' = "&quot;", "<" = "&lt;", ">" = "&gt;", "\n" = "&#10;")
  page <- Reduce(function(text, from) gsub(from, escapes[[from]], text, fixed = TRUE), names(escapes), obj$html)
  paste0('<iframe sandbox title="Report" style="width: 100%; height: 800px; border: 0" srcdoc="', page, '"></iframe>')
}

describe_report <- function(obj, ...) obj$text

knit_report <- function(x, ...) knitr::asis_output(paste0("\n```{=html}\n", embed_report(x), "\n```\n"))
