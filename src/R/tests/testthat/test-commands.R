claims <- example(triangles = TRUE)
fitted <- fit(claims, cumulative = TRUE, shocks = "umbrella:cell")
path <- save_model(example("unbalanced"), tempfile(fileext = ".yaml"))

test_that("every command is a function", {
  help <- printed("--help")
  commands <- sub("^  ([a-z]+).*", "\\1", grep("^  [a-z]", help[-seq_len(match("Commands:", help))], value = TRUE))
  commands <- setdiff(commands, "options") # The functions are generated from what it prints.
  expect_gte(length(commands), 10)
  expect_equal(setdiff(commands, getNamespaceExports("autobalance")), "autobalance")
})

test_that("a table is the CSV form", {
  expect_csv(check(path)$table, "check", path, "--format", "csv")
  expect_csv(moments(path)$table, "moments", path, "--format", "csv")
  expect_csv(balance(path)$table, "balance", path, "--format", "csv")
  expect_csv(simulate(path, n = 100, seed = 1e5)$table, "simulate", path, "-n", 100, "--seed=100000", "--format=csv")
  table <- as.data.frame(reserve(path, by = "origin", levels = c(0.9, 0.995)))
  expect_csv(table, "reserve", path, "--by=origin", "--levels=0.9,0.995", "--format=csv")
})

test_that("draws are those of the program, through either format", {
  for (out in list(NULL, tempfile(fileext = ".csv"))) {
    draws <- simulate(path, n = 3, seed = 1, draws = TRUE, out = out)$draws
    expect_csv(draws, "simulate", path, "-n", 3, "--seed", 1, "--out", "-")
    expect_identical(draws$origin[1], 1L)
  }
})

test_that("an unbalanced model is a verdict, and can be balanced", {
  expect_false(check(path)$balanced)
  expect_true(check(balance(path))$balanced)
})

test_that("a list of one value, a matrix and a named vector make a model, with every digit", {
  means <- rbind(c(0.1 + 0.2, 2^40), c(1 / 3, NA))
  built <- model(list(
    basis = "total", power = 1.5, origins = 2024:2025, developments = 2,
    arrays = list(list(name = "a", mean = list(cells = means, by_origin = c(x = 1, y = 1)), cv = 0.1)),
    shocks = list(list(name = "s", partition = list(base = "row", split_developments_after = 1), share = c(a = 0.1)))
  ))
  expect_identical(do.call(rbind, built$arrays[[1]]$mean$cells), means)
  expect_equal(moments(built)$table$share_s, rep(0.1, 3))
  expect_output(print(built), "Arrays: a. Shocks: s.")
})

test_that("a covariance is a matrix", {
  arrays <- list(list(name = "=a", mean = list(by_development = c(10, 20)), cv = 0.5))
  result <- moments(list(power = 2, origins = 1, developments = 2, arrays = arrays), covariance = TRUE)
  expect_equal(result$covariance, diag(c(25, 100)), ignore_attr = TRUE)
  expect_identical(dimnames(result$covariance), rep(list(c("=a:1:1", "=a:1:2")), 2))
})

test_that("a fit survives saving", {
  saved <- tempfile(fileext = ".yaml")
  again <- fit(claims, cumulative = TRUE, shocks = "umbrella:cell", out = saved)
  expect_identical(again$model, fitted$model)
  expected <- reserve(saved, n = 4000, seed = 1)$table
  for (model in list(fitted, again, load_model(saved), unserialize(serialize(fitted, NULL)))) {
    expect_identical(reserve(model, n = 4000, seed = 1)$table, expected)
  }
})

test_that("a result prints as the program does, and leaves no files", {
  expect_output(print(fitted), "latest total 456,343.*210,399")
  expect_length(dir(tempdir(), "^autobalance-"), 0)
  expect_output(usage("fit"), "--as-of")
  expect_true("data-set-3" %in% example()$table$name)
})

test_that("the functions that are masked still work", {
  expect_output(example(sum), "sum> sum")
  line <- lm(dist ~ speed, cars)
  expect_equal(simulate(line, nsim = 2, seed = 1), stats::simulate(line, nsim = 2, seed = 1))
})

test_that("a report shows in Jupyter and in R Markdown", {
  skip_if_not_installed("repr")
  skip_if_not_installed("knitr")
  page <- report(fitted, title = '"A" & B', method = "exact")
  frame <- '<iframe [^>]*srcdoc="&lt;![^"\n]*210,399[^"\n]*"></iframe>'
  expect_match(repr::repr_html(page), frame)
  expect_match(knitr::knit(text = c("```{r}", "page", "```"), quiet = TRUE), frame)
})
