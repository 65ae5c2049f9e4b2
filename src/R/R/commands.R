# The program's commands as functions. man/ documents them.

fit <- function(triangles, ...) {
  call <- new_call("fit")
  result <- model_results_of(triangle_words(triangles, call), reading_flags(triangles, as_flags(...)), call)
  structure(result, class = c("autobalance_fit", class(result)))
}

develop <- function(triangles, ...) {
  call <- new_call("develop")
  flags <- reading_flags(triangles, as_flags(...))
  result <- results_of(triangle_words(triangles, call), flags, call)
  rows <- result$tables[[if (identical(tolower(flags[["by"]]), "array")) "lines" else "origins"]]
  result$booked <- rows[!is.na(rows$reserve), intersect(c("array", "origin", "reserve"), names(rows))]
  names(result$booked)[1] <- "line"
  structure(result, class = c("autobalance_development", class(result)))
}

backtest <- function(triangles, ...) {
  call <- new_call("backtest")
  results_of(triangle_words(triangles, call), reading_flags(triangles, as_flags(...)), call)
}

check <- function(model, ...) ask("check", model, as_flags(...))

moments <- function(model, ...) {
  call <- new_call("moments")
  flags <- as_flags(...)
  matrices <- Filter(function(name) isTRUE(flags[[name]]), c("covariance", "correlation"))
  flags[matrices] <- temporary(call, paste0(matrices, ".csv", recycle0 = TRUE))
  result <- results_of(model_words(model, call), flags, call)
  result[matrices] <- lapply(flags[matrices], read_matrix)
  result
}

reserve <- function(model, ..., draws = FALSE) ask("reserve", model, as_flags(...), draws)

# This masks stats::simulate, and so hands it the objects of other packages.
simulate <- function(object, ..., draws = FALSE) {
  if (is.object(object) && !inherits(object, c("autobalance_model", "autobalance_result", "character"))) {
    return(stats::simulate(object, ...))
  }
  ask("simulate", object, as_flags(...), draws)
}

ask <- function(command, model, flags, draws = FALSE) {
  call <- new_call(command)
  results_of(model_words(model, call), flags, call, draws)
}

balance <- function(model, ...) {
  call <- new_call("balance")
  model_results_of(model_words(model, call), as_flags(...), call)
}

report <- function(model, ...) {
  call <- new_call("report")
  flags <- as_flags(...)
  is_saved <- !is.null(flags[["out"]])
  flags$out <- output(flags, call, "report.html")
  result <- results_of(model_words(model, call), flags, call)
  if (!is_saved) {
    result$file <- result$table$file <- NA_character_
    result$text <- "A report. A notebook shows it, and its element 'html' is the page.\n"
  }
  if (!grepl("[.]xlsx$", flags$out, ignore.case = TRUE)) {
    result$html <- read_text(flags$out)
    class(result) <- c("autobalance_report", class(result))
  }
  result
}

# This masks utils::example, and so hands it functions.
example <- function(name = NULL, triangles = FALSE, incurred = FALSE) {
  if (is.function(name)) {
    return(invisible(do.call(utils::example, list(substitute(name)))))
  }
  call <- new_call("example")
  flags <- list(triangles = as.logical(triangles), incurred = incurred)
  if (triangles) {
    utils::read.csv(text = run_command(name, flags, call)$text)
  } else if (is.null(name)) {
    results_of(NULL, flags, call)
  } else {
    as_model(run_command(name, c(flags, format = "json"), call)$text)
  }
}

convert <- function(model, out) {
  call <- new_call("convert")
  run_command(model_words(model, call), list(out = path_words(out)), call)
  invisible(out)
}

model <- function(specification) {
  call <- new_call("convert")
  as_model(read_text(convert(specification, temporary(call, "converted.json"))))
}

load_model <- function(path) model(path)

save_model <- function(model, path) convert(model, path)
