\name{save_valuation}
\alias{save_valuation}
\title{Save a valuation}
\description{
Writes the files that \code{\link{run}} writes to \code{out}. They replace any of the same date, once all are complete.
}
\usage{
save_valuation(valuation, folder)
}
\arguments{
\item{valuation}{The result of \code{\link{run}}.}
\item{folder}{The folder's path. It is made if need be.}
}
\value{
The folder, invisibly.
}
