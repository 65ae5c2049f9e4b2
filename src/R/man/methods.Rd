\name{plot.autobalance_result}
\alias{plot.autobalance_result}
\alias{fitted.autobalance_fit}
\alias{residuals.autobalance_fit}
\alias{summary.autobalance_fit}
\title{Look at a fit}
\description{
These take their figures from the result's \code{tables}. \code{plot} also draws the results of \code{\link{develop}},
and of \code{\link{reserve}} by origin or calendar period.
}
\usage{
\method{plot}{autobalance_result}(x, topic = NULL, lines = NULL, ...)
\method{fitted}{autobalance_fit}(object, ...)
\method{residuals}{autobalance_fit}(object, ...)
\method{summary}{autobalance_fit}(object, ...)
}
\arguments{
\item{x, object}{The result of \code{\link{fit}}.}
\item{topic}{\code{"origins"} by default. A fit also has \code{"fitted"}, \code{"residuals"} and perhaps \code{"trends"};
\code{develop} has \code{"factors"}; and a reserve by calendar period has \code{"calendars"}.}
\item{lines}{The names of the lines to draw; all by default.}
\item{...}{Ignored.}
}
\value{
\code{fitted} gives a data frame of the past cells, with the \code{actual} and the \code{fitted} increment.
\code{residuals} adds the \code{residual}: their difference over the model's SD. \code{summary} gives a list of the main
tables.
}
\examples{
\dontshow{if (nzchar(autobalance:::find_program())) withAutoprint(\{}
ladder <- fit(example(triangles = TRUE), cumulative = TRUE, shocks = "none")
summary(ladder)
plot(ladder, "residuals")
\dontshow{\})}
}
