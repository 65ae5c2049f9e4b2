paid <- rbind(
  "2022" = c(4304, 7317, 8830, 9543),
  "2023" = c(5353, 8664, 10412, NA),
  "2024" = c(4715, 8807, NA, NA),
  "2025" = c(4951, NA, NA, NA)
)
fit(list(motor = paid), cumulative = TRUE, shocks = "none")
