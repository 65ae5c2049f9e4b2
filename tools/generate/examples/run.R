valuation <- example(valuation = TRUE)
valuation$reserve$n <- 1000
run(valuation)$tables$lines
