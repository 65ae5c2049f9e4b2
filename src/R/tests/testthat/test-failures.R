test_that("a refusal has the program's message, without the temporary folder", {
  expect_error(fit(paid), "^Say what the amounts are: pass cumulative = TRUE", class = "autobalance_input_error")
  expect_error(reserve(example("additive"), levles = 0.9), "no argument `levles`. Did you mean `levels`")
  expect_error(model(modifyList(example("additive"), list(power = 0.5))), "No Tweedie distribution has the power 0.5")
  expect_error(fit_ladder(paid, as_of = NA), "'as_of' is NA")
  expect_error(fit_ladder(paid, tail = TRUE), "`tail` takes .* not 'true'")
  expect_error(fit_ladder(list(motor = paid), where = list(line = character())), "keeps no rows")
})

test_that("a refusal names the argument, the row and the column", {
  bad <- replace(paid, 6, "lots")
  expect_error(fit_ladder(bad), "^triangles, row 2023, column '2': 'lots' is not a number", class = "autobalance_error")
  expect_error(fit(list(a = paid), cumulative = TRUE, incurred = list(a = bad)), 'incurred[["a"]], row', fixed = TRUE)

  claims <- transform(example(triangles = TRUE), line = paste0(line, "\nbook"))
  repeated <- rbind(claims, claims[7, ], make.row.names = FALSE)[-1, ]
  expect_error(fit_ladder(repeated), "^triangles, row 111, .* is also on row 7[.] .* pass sum = TRUE if")
})

test_that("flags become arguments", {
  named <- function(name, value = NULL, command = NULL) {
    list(kind = "option", text = name, value = value, command = command)
  }
  said <- function(..., file = NULL, line = NULL) {
    parts <- lapply(list(...), function(part) if (is.list(part)) part else list(kind = "words", text = part))
    worded(list(severity = "error", parts = parts, file = file, line = line), new_call("fit"))
  }
  expect_identical(
    said("Pass ", named("absent", "zero"), " if none, or ", named("as_of", "2020-06-30"), "."),
    'Pass absent = "zero" if none, or as_of = "2020-06-30".'
  )
  expect_identical(
    said("Give ", named("period_months", "3"), ", or a ", named("grain"), " as short."),
    "Give period_months = 3, or a `grain` as short."
  )
  expect_identical(
    said("The line's name '--sum' needs ", named("exact_names"), "."),
    "The line's name '--sum' needs exact_names = TRUE."
  )
  expect_identical(
    said("It ignores ", named("n"), ". See ", named("means", "trends", "fit"), "."),
    'It ignores `n`. See fit(means = "trends").'
  )
  expect_identical(
    said("To use them too, pass ", named("incurred", "reported"), "."),
    'To use them too, pass incurred = "reported".'
  )
  expect_identical(
    said("Pass ", named("exclude", "origin=2019"), ".", file = "a--b/--c.csv", line = 2L),
    'a--b/--c.csv:2: Pass exclude = "origin=2019".'
  )
  expect_identical(said("No line is '\033[2J'."), "No line is '\\x1b[2J'.")
})

test_that("errors, warnings and results have diagnostics", {
  additive <- example("additive")
  error <- tryCatch(simulate(additive, n = 10, shard = "1/2", draws = TRUE), error = identity)
  expect_identical(error$code, "missing-option")
  expect_setequal(error$diagnostics$options[[1]], c("shard", "seed"))

  doubt <- tryCatch(reserve(additive, seed = 1), warning = identity)
  listed <- subset(quietly(reserve(additive, seed = 1))$diagnostics, severity == "warning")
  expect_identical(doubt$code, "idle-option")
  expect_identical(listed$options, list(c("n", "seed", "method")))
  expect_identical(listed$message, 'The exact method ignores `n` and `seed`. For a sample, add method = "simulation".')
  expect_equal(doubt$diagnostics, listed, ignore_attr = "row.names")
  expect_false("warning" %in% reserve(additive)$diagnostics$severity)
})

test_that("what a crash prints is kept", {
  skip_on_os("windows")
  crash <- write_text(c("#!/bin/sh", "echo '{ overflow at --sum.' >&2; echo 12 >&2; exit 134"), tempfile())
  Sys.chmod(crash, "755")
  old <- Sys.getenv("AUTOBALANCE")
  on.exit(Sys.setenv(AUTOBALANCE = old))
  Sys.setenv(AUTOBALANCE = crash)
  expect_error(example(), "status 134.\n{ overflow at --sum.\n12", fixed = TRUE, class = "autobalance_error")
})

test_that("the timeout is one that R on Windows allows", {
  real <- system2
  as_on_windows <- function(..., timeout) {
    if (timeout > 2000000) stop("invalid 'timeout' argument")
    real(..., timeout = timeout)
  }
  local_mocked_bindings(system2 = as_on_windows, .package = "base")
  expect_true(check(example("data-set-3"))$balanced)
})

test_that("a warning is a warning", {
  old <- options(warn = 0)
  on.exit(options(old))
  expect_warning(result <- reserve(example("additive"), seed = 1), "^The exact method", class = "autobalance_warning")
  expect_match(result$warnings, "^The exact method")
})

test_that("the variable comes first, and must name a program", {
  old <- Sys.getenv("AUTOBALANCE")
  on.exit(Sys.setenv(AUTOBALANCE = old))
  Sys.setenv(AUTOBALANCE = "nowhere")
  expect_error(example(), "AUTOBALANCE names 'nowhere'", class = "autobalance_error")
})

for (shows in c(FALSE, TRUE)) test_that(paste("an interrupt stops the program, with progress", shows), {
  skip_on_os("windows")
  before <- options(autobalance.progress = shows)
  on.exit(options(before))
  folder <- tempfile()
  dir.create(folder)
  # As a notebook does, this signals R alone. It waits until the draws are being written.
  script <- sprintf('until [ -n "$(ls -A %s)" ]; do sleep 0.05; done; kill -INT %d', shQuote(folder), Sys.getpid())
  system2("timeout", c(60, "sh", "-c", shQuote(script)), wait = FALSE)

  outcome <- tryCatch(
    simulate(example("data-set-3"), n = 1e6, threads = 1, out = file.path(folder, "draws.parquet")),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_length(dir(folder, all.files = TRUE, no.. = TRUE), 0)
  expect_length(dir(tempdir(), "^autobalance-"), 0)
})
