\name{model}
\alias{model}
\alias{load_model}
\alias{save_model}
\title{Build, load and save models}
\description{
A model is a list with the keys of a model file, which may be edited. \code{model} checks such a list. \code{\link{example}}
gives the built-in models.
}
\usage{
model(specification)
load_model(path)
save_model(model, path)
}
\arguments{
\item{specification}{A list. A named vector is a map, a matrix is a list of rows, and \code{NA} is \code{null}.
\code{I()} marks a list of one label.}
\item{model}{The result of \code{\link{fit}} or \code{\link{balance}}, a model, a list, or a path.}
\item{path}{A model file. It is written as JSON if the name ends in \file{.json}, and otherwise as YAML.}
}
\value{
A model. Saving gives the path, invisibly.
}
\examples{
\dontshow{if (nzchar(autobalance:::find_program())) withAutoprint(\{}
model(list(
  basis = "total", power = 1.5, origins = 2022:2025, developments = 4,
  arrays = list(list(name = "motor", mean = list(by_development = c(900, 600, 300, 100)), cv = 0.2)),
  shocks = list(list(name = "inflation", partition = "diagonal", share = c(motor = 0.1)))
))
\dontshow{\})}
}
