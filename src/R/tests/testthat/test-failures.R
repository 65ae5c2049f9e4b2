test_that("a refusal has the program's message, without the temporary folder", {
  expect_error(fit(paid), "^Say what the amounts are", class = "autobalance_input_error")
  expect_error(fit_ladder(replace(paid, 2, "lots")), "^triangle.csv:3:2: 'lots' is not a number")
  expect_error(reserve(example("additive"), levles = 0.9), "Did you mean '--levels'", class = "autobalance_error")
  expect_error(model(modifyList(example("additive"), list(power = 0.5))), "No Tweedie distribution has the power 0.5")
  expect_error(fit_ladder(paid, as_of = NA), "'as_of' is NA")
  expect_error(fit_ladder(paid, tail = TRUE), "--tail takes .* not 'true'")
  expect_error(fit_ladder(list(motor = paid), where = list(line = character())), "keeps no rows")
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

test_that("an interrupt stops the program", {
  skip_on_os("windows")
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
})
