\name{fit}
\alias{fit}
\alias{develop}
\alias{backtest}
\title{Fit a model to claim triangles}
\description{
\code{fit} fits a model, and gives its reserves and prediction errors. \code{develop} gives link ratios, factors and the
textbook reserves, with Mack's errors. \code{backtest} fits what was known
\code{as_of} a period, and scores its forecast of the rest.
}
\usage{
fit(triangles, ...)
develop(triangles, ...)
backtest(triangles, ...)
}
\arguments{
\item{triangles}{A data frame, wide or long; a matrix of origins by developments, such as a \pkg{ChainLadder} triangle;
paths; or a list of these. A list's names name the lines.}
\item{...}{The command's flags: see \link{autobalance-package}. \code{cumulative = TRUE} or \code{incremental = TRUE} is
required. \code{incurred} or \code{outstanding} is a column's name, or a second set of triangles. Others include
\code{means}, \code{earned}, \code{origin}, \code{development}, \code{value}, \code{array}, \code{where} and \code{as_of}.
\code{tail}, \code{exclude} and \code{develop}'s selections may be named by line, as in \code{last = c(motor = 5)}.}
}
\value{
A \link[=autobalance-package]{result}. That of \code{fit} also holds the \code{\link{model}}, and may stand for it.
That of \code{develop} holds the data frame \code{booked}, and may be passed as that argument of \code{\link{reserve}}.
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
develop(paid, cumulative = TRUE, factor = c("1" = 1.75))$tables$factors
\dontshow{\})}
}
