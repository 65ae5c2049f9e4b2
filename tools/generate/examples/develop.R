claims <- example(triangles = TRUE)
develop(claims, cumulative = TRUE, factor = c("1" = 1.75), last = c(motor = 5))$tables$factors
