\name{model}
\alias{model}
\alias{load_model}
\alias{save_model}
\alias{convert}
\alias{example}
\title{Build, load and save models}
\description{
A model is a list with the keys of a model file, which may be edited. \code{model} checks such a list. \code{example}
lists the built-in models, or gives one; it passes a function on to \code{utils::\link[utils]{example}}.
\code{convert} is the command behind \code{save_model}.
}
\usage{
model(specification)
load_model(path)
save_model(model, path)
convert(model, out)
example(name = NULL, triangles = FALSE, incurred = FALSE)
}
\arguments{
\item{specification}{A list. A named vector is a map, a matrix is a list of rows, and \code{NA} is \code{null}.
\code{I()} marks a list of one label.}
\item{model}{The result of \code{\link{fit}} or \code{\link{balance}}, a model, a list, or a path.}
\item{path, out}{A model file. It is written as JSON if the name ends in \file{.json}, and otherwise as YAML.}
\item{name}{The name of a built-in model.}
\item{triangles}{Whether to give a data frame of cumulative triangles, on which to try \code{\link{fit}}.}
\item{incurred}{Whether those have incurred amounts beside the payments.}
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
