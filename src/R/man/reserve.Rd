\name{reserve}
\alias{reserve}
\alias{report}
\alias{simulate}
\alias{check}
\alias{moments}
\alias{balance}
\title{Ask about a model}
\description{
\describe{
\item{\code{reserve}}{The reserve's distribution: its mean, SD, VaR, TVaR and allocation. Flags include \code{levels},
\code{by}, \code{method}, \code{n}, \code{seed} and \code{horizon}. \code{discount} is a rate, rates named by term, a data
frame of \code{years} and \code{rate}, or a list of these by line. \code{booked} is the result of \code{\link{develop}}, a
data frame of \code{line}, \code{reserve} and perhaps \code{origin}, or reserves named by line. \code{given} takes
triangles as \code{\link{fit}} does.}
\item{\code{report}}{A page that shows in a notebook or the viewer, with \code{reserve}'s flags and a \code{title}.
\code{out} saves it as \file{.html} or \file{.xlsx}.}
\item{\code{simulate}}{\code{n} replicates of the triangles from a \code{seed}, and their moments beside the exact ones.
Objects of other packages are passed to \code{stats::\link[stats]{simulate}}.}
\item{\code{check}}{Whether the model is \code{balanced}, and if not, why.}
\item{\code{moments}}{Each cell's exact moments. With \code{covariance = TRUE} or \code{correlation = TRUE} the result
holds that matrix. A path saves it.}
\item{\code{balance}}{The nearest balanced model with the same means, and what moved.}
}
}
\usage{
reserve(model, ..., draws = FALSE)
report(model, ...)
simulate(object, ..., draws = FALSE)
check(model, ...)
moments(model, ...)
balance(model, ...)
}
\arguments{
\item{model, object}{The result of \code{\link{fit}} or \code{balance}, a \code{\link{model}}, a list, or a path.}
\item{...}{The command's flags: see \link{autobalance-package}.}
\item{draws}{Whether to return the replicates. They come through Parquet if \pkg{nanoparquet} or \pkg{arrow} is
installed, and otherwise through CSV. The flag \code{out} saves them.}
}
\value{
A \link[=autobalance-package]{result}, with the data frame \code{draws} if that was asked for. A report's \code{html}
is its page. The result of \code{balance} also holds the \code{model}, and may stand for it.
}
\examples{
\dontshow{if (nzchar(autobalance:::find_program())) withAutoprint(\{}
risk <- reserve(example("data-set-3"), levels = c(0.9, 0.995))
risk$total$levels[c("level", "var", "tvar")]
\dontshow{\})}
}
