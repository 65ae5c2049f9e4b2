# Prints the constants that the tests of fitting quote from R. It needs the package statmod.
# The public triangles are included if the variable AUTOBALANCE_DATA names their folder.
#
#     Rscript tests/reference/make/glm.R

# One row for each cell of a square matrix of increments, in which the future and the holes are NA.
as_cells <- function(increments) {
  data.frame(
    amount = c(increments),
    origin = factor(c(row(increments))),
    development = factor(c(col(increments))),
    future = c(row(increments) + col(increments) > nrow(increments) + 1)
  )
}

# The fit needs no deviance, and the usual one refuses a negative increment. Pearson's statistic stands in for it.
fit_means <- function(cells, power) {
  family <- statmod::tweedie(power, 0)
  family$dev.resids <- function(y, mu, wt) wt * (y - mu)^2 / mu^power
  known <- cells[!is.na(cells$amount), ]
  start <- ave(known$amount, known$development)
  glm(amount ~ origin + development, family, known, mustart = start, control = list(epsilon = 1e-14, maxit = 1000))
}

# Pearson's dispersion, and the estimation error by the delta method.
forecast <- function(increments, power) {
  cells <- as_cells(increments)
  fit <- fit_means(cells, power)
  design <- model.matrix(~ origin + development, cells)[cells$future, ]
  means <- c(exp(design %*% coef(fit)))
  dispersion <- summary(fit)$dispersion
  process <- dispersion * sum(means^power)
  gradient <- crossprod(design, means)
  estimation <- c(crossprod(gradient, vcov(fit) %*% gradient))
  c(reserve = sum(means), dispersion = dispersion, process_sd = sqrt(process), error = sqrt(process + estimation))
}

# Only the sum of each origin's first `covered` increments is known. It is spread over them as their means are, until
# the fit settles, and it counts once in Pearson's statistic, with the sum of their variances.
with_openings <- function(increments, covered, power) {
  cells <- as_cells(increments)
  design <- model.matrix(~ origin + development, cells)
  observation <- c(ifelse(col(increments) <= covered[row(increments)], -row(increments), seq_along(increments)))
  total <- function(values) ave(values, observation, FUN = sum)
  for (step in 1:200) {
    means <- c(exp(design %*% coef(fit_means(cells, power))))
    cells$amount <- total(cells$amount) * means / total(means)
  }
  squares <- (total(cells$amount - means)^2 / total(means^power))[!duplicated(observation) & !cells$future]
  c(reserve = sum(means[cells$future]), dispersion = sum(squares) / (length(squares) - ncol(design)))
}

# For 1 < power < 2: a Poisson number of gamma claims.
log_density <- function(amount, mean, dispersion, power) {
  rate <- mean^(2 - power) / (dispersion * (2 - power))
  if (amount == 0) {
    return(-rate)
  }
  counts <- 1:5000
  scale <- dispersion * (power - 1) * mean^(power - 1)
  log(sum(dpois(counts, rate) * dgamma(amount, counts * (2 - power) / (power - 1), scale = scale)))
}

# The log likelihood at the fitted means and the best dispersion.
profile_likelihood <- function(power, increments) {
  fit <- fit_means(as_cells(increments), power)
  pearson <- summary(fit)$dispersion
  at <- function(log_ratio) sum(mapply(log_density, fit$y, fitted(fit), pearson * exp(log_ratio), power))
  optimize(at, c(-1.5, 0.5), maximum = TRUE, tol = 1e-8)$objective
}

estimate_power <- function(increments) {
  powers <- 105:195 / 100
  likelihoods <- vapply(powers, profile_likelihood, 0, increments)
  plausible <- powers[likelihoods >= max(likelihoods) - qchisq(0.95, 1) / 2]
  c(power = powers[which.max(likelihoods)], lower = min(plausible), upper = max(plausible))
}

show <- function(label, figures) {
  cat(label, ": ", paste(names(figures), sprintf("%.12g", figures), collapse = ", "), "\n", sep = "")
}

sample <- rbind(
  c(412, 655, 301, 120, 64, 11),
  c(388, 742, 350, 171, 40, NA),
  c(530, 810, 296, 204, NA, NA),
  c(497, 1003, 455, NA, NA, NA),
  c(640, 921, NA, NA, NA, NA),
  c(702, NA, NA, NA, NA, NA)
)
holes <- replace(sample, rbind(c(1, 1), c(2, 3)), NA)
rough <- replace(sample, rbind(c(1, 5), c(2, 2), c(3, 1)), c(0, 2100, 150))

cat("MeansTests\n")
for (power in c(0, 1, 1.5, 2, 3)) show(paste("sample at", power), forecast(sample, power))
for (power in c(0, 1, 1.5, 2, 3)) show(paste("with holes at", power), forecast(holes, power))
show("with openings at 1.5", with_openings(sample, c(3, 2, 0, 0, 0, 0), 1.5))
show("profile", c(at_1.5 = profile_likelihood(1.5, rough), estimate_power(rough)))

data <- Sys.getenv("AUTOBALANCE_DATA")
if (nzchar(data)) {
  cat("PublicTriangleFitTests\n")
  powers <- c(GenIns = 1, GenIns = 1.5, UKMotor = 1.2, MW2014 = 2, liab_GeneralLiab = 1)
  for (k in seq_along(powers)) {
    cumulative <- as.matrix(read.csv(file.path(data, "wide", paste0(names(powers)[k], ".csv")), row.names = 1))
    increments <- cumulative - cbind(0, cumulative[, -ncol(cumulative)])
    show(paste(names(powers)[k], "at", powers[k]), forecast(increments, powers[[k]]))
  }
}
