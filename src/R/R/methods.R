# R's usual questions of a fit.

fitted.autobalance_fit <- function(object, ...) object$tables$fitted

residuals.autobalance_fit <- function(object, ...) object$tables$residuals

summary.autobalance_fit <- function(object, ...) {
  topics <- intersect(c("total", "lines", "origins", "trends", "adequacy", "shares"), names(object$tables))
  structure(object$tables[topics], class = "autobalance_summary")
}

print.autobalance_summary <- function(x, digits = 3, ...) {
  # The parts of the prediction error would take a row past the width of a console.
  for (topic in names(x)) {
    table <- x[[topic]][setdiff(names(x[[topic]]), c("process_sd", "estimation_sd"))]
    amounts <- intersect(c("reserve", "prediction_error", "case_reserves", "ibnr", "paid", "ultimate"), names(table))
    table[amounts] <- lapply(table[amounts], function(values) {
      format(zapsmall(values, digits + 1), big.mark = ",", digits = digits, scientific = FALSE)
    })
    cat(topic, ":\n", sep = "")
    print(table, digits = digits, row.names = FALSE, ...)
    cat("\n")
  }
  invisible(x)
}
