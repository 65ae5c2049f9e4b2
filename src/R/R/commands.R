# The program's commands as functions. man/ documents them.

fit <- function(triangles, ...) {
  folder <- new_folder()
  model_results_of(c("fit", triangle_words(triangles, folder)), fit_flags(triangles, as_flags(...)), folder)
}

backtest <- function(triangles, ...) {
  folder <- new_folder()
  results_of(c("backtest", triangle_words(triangles, folder)), fit_flags(triangles, as_flags(...)), folder)
}

fit_flags <- function(triangles, flags) {
  if (is.null(flags[["exact_names"]])) flags$exact_names <- !any(vapply(as_tables(triangles), is_paths, TRUE))
  if (isFALSE(flags[["cumulative"]]) && is.null(flags[["incremental"]])) flags$incremental <- TRUE
  flags
}

check <- function(model, ...) ask("check", model, as_flags(...))

moments <- function(model, ...) {
  folder <- new_folder()
  flags <- as_flags(...)
  matrices <- Filter(function(name) isTRUE(flags[[name]]), c("covariance", "correlation"))
  flags[matrices] <- file.path(folder, paste0(matrices, ".csv", recycle0 = TRUE))
  result <- results_of(c("moments", model_words(model, folder)), flags, folder)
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
  folder <- new_folder()
  results_of(c(command, model_words(model, folder)), flags, folder, draws)
}

balance <- function(model, ...) {
  folder <- new_folder()
  model_results_of(c("balance", model_words(model, folder)), as_flags(...), folder)
}

report <- function(model, ...) {
  folder <- new_folder()
  flags <- as_flags(...)
  is_saved <- !is.null(flags[["out"]])
  flags$out <- output(flags, folder, "report.html")
  result <- results_of(c("report", model_words(model, folder)), flags, folder)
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
example <- function(name = NULL, triangles = FALSE) {
  if (is.function(name)) {
    return(invisible(do.call(utils::example, list(substitute(name)))))
  }
  folder <- new_folder()
  if (triangles) {
    utils::read.csv(text = run(c("example", name, "--triangles"), folder)$text)
  } else if (is.null(name)) {
    results_of("example", list(), folder)
  } else {
    as_model(run(c("example", name, "--format", "json"), folder)$text)
  }
}

convert <- function(model, out) {
  folder <- new_folder()
  run_command(c("convert", model_words(model, folder)), list(out = path_words(out)), folder)
  invisible(out)
}

model <- function(specification) {
  folder <- new_folder()
  as_model(read_text(convert(specification, file.path(folder, "converted.json"))))
}

load_model <- function(path) model(path)

save_model <- function(model, path) convert(model, path)
