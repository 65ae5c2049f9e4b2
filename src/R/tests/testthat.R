library(testthat)
library(autobalance)

test_check("autobalance")
