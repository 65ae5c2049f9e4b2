# What each command does with the arguments of its generated function. man/ documents them.

run_fit <- function(triangles, flags) {
  call <- new_call("fit")
  result <- model_results_of(triangle_words(triangles, call), reading_flags(triangles, as_flags("fit", flags)), call)
  structure(result, class = c("autobalance_fit", class(result)))
}

run_develop <- function(triangles, flags) {
  result <- run_on_claims("develop", triangles, flags)
  result$tables <- c(result$tables, estimate_tables(result$arrays))
  rows <- result$tables[[if (identical(tolower(flags[["by"]]), "array")) "lines" else "origins"]]
  result$booked <- rows[!is.na(rows$reserve), intersect(c("array", "origin", "reserve"), names(rows))]
  names(result$booked)[1] <- "line"
  structure(result, class = c("autobalance_development", class(result)))
}

run_on_claims <- function(command, triangles, flags) {
  call <- new_call(command)
  flags <- reading_flags(triangles, as_flags(command, flags))
  results_of(triangle_words(triangles, call), flags, call)
}

run_on_model <- function(command, model, flags, draws = FALSE) {
  call <- new_call(command)
  flags <- as_flags(command, flags)
  results_of(model_words(model, call), flags, call, draws)
}

run_moments <- function(model, flags) {
  call <- new_call("moments")
  flags <- as_flags("moments", flags)
  is_matrix <- function(name) isTRUE(flags[[name]]) && declared$moments[[name]]$kind == "output"
  matrices <- Filter(is_matrix, names(flags))
  flags[matrices] <- temporary(call, paste0(matrices, ".csv", recycle0 = TRUE))
  result <- results_of(model_words(model, call), flags, call)
  result[matrices] <- lapply(flags[matrices], read_matrix)
  result
}

# simulate masks stats::simulate, and so hands it the objects of other packages.
run_simulate <- function(object, flags, draws) {
  if (is.object(object) && !inherits(object, c("autobalance_model", "autobalance_result", "character"))) {
    return(do.call(function(...) stats::simulate(object, ...), flags, quote = TRUE))
  }
  run_on_model("simulate", object, flags, draws)
}

run_balance <- function(model, flags) {
  call <- new_call("balance")
  model_results_of(model_words(model, call), as_flags("balance", flags), call)
}

run_report <- function(model, flags) {
  call <- new_call("report")
  flags <- as_flags("report", flags)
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

run_run <- function(valuation, flags) {
  call <- new_call("run")
  flags <- as_flags("run", flags)
  flags$out <- output(flags, call, "results")
  result <- results_of(valuation_words(valuation, flags$out, call), flags, call)
  result$html <- read_text(file.path(flags$out, "report.html"))
  files <- sapply(valuation_files, function(name) read_bytes(file.path(flags$out, name)), simplify = FALSE)
  structure(result, files = files, class = c("autobalance_valuation", "autobalance_report", class(result)))
}

# example masks utils::example, and so hands it functions.
run_example <- function(name, flags) {
  if (is.function(name)) {
    return(invisible(do.call(utils::example, list(substitute(name, parent.frame())))))
  }
  call <- new_call("example")
  flags <- as_flags("example", flags)
  flags$triangles <- isTRUE(as.logical(flags[["triangles"]]))
  if (isTRUE(as.logical(flags[["valuation"]]))) {
    # The program refuses other arguments beside it.
    run_command(name, flags, call)
    valuation <- simplify_results(parse_json(example_valuation))
    valuation$claims$files <- run_example(NULL, list(triangles = TRUE, incurred = TRUE))
    valuation
  } else if (flags$triangles) {
    utils::read.csv(text = run_command(name, flags, call)$text)
  } else if (is.null(name)) {
    results_of(NULL, flags, call)
  } else {
    as_model(run_command(c(name, "--format", "json"), flags, call)$text)
  }
}

run_convert <- function(model, flags) {
  call <- new_call("convert")
  out <- flags[["out"]]
  if (!is.character(out)) refuse("Give the path of the file to write.")
  flags$out <- path_words(out)
  run_command(model_words(model, call), as_flags("convert", flags), call)
  invisible(out)
}

model <- function(specification) {
  call <- new_call("convert")
  as_model(read_text(convert(specification, temporary(call, "converted.json"))))
}

load_model <- function(path) model(path)

save_model <- function(model, path) convert(model, path)
