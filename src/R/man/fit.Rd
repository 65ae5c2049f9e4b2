\name{fit}
\alias{fit}
\alias{backtest}
\title{Fit a model to claim triangles}
\description{
\code{fit} fits a model, and gives its reserves and prediction errors. \code{backtest} fits what was known
\code{as_of} a period, and scores its forecast of the rest.
}
\usage{
fit(triangles, ...)
backtest(triangles, ...)
}
\arguments{
\item{triangles}{A data frame, wide or long; a matrix of origins by developments, such as a \pkg{ChainLadder} triangle;
paths; or a list of these. A list's names name the lines.}
\item{...}{The command's flags: see \link{autobalance-package}. \code{cumulative = TRUE} or \code{incremental = TRUE} is
required. Others include \code{means = "trends"}, \code{power}, \code{shocks}, \code{tail}, \code{origin},
\code{development}, \code{value}, \code{array}, \code{where} and \code{as_of}.}
}
\value{
A \link[=autobalance-package]{result}. That of \code{fit} also holds the \code{\link{model}}, and may stand for it.
}
\examples{
\dontshow{if (nzchar(autobalance:::find_program())) withAutoprint(\{}
paid <- rbind(
  "2022" = c(4304, 7317, 8830, 9543),
  "2023" = c(5353, 8664, 10412, NA),
  "2024" = c(4715, 8807, NA, NA),
  "2025" = c(4951, NA, NA, NA)
)
fit(list(motor = paid), cumulative = TRUE, shocks = "none")
\dontshow{\})}
}
