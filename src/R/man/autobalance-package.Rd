\name{autobalance-package}
\alias{autobalance}
\alias{autobalance-package}
\alias{program}
\alias{usage}
\title{Claim reserves and their risk}
\description{
Each command of the \command{autobalance} program is a function, and each of its flags is an argument.
Start with \code{\link{run}} for a whole valuation, or with \code{\link{fit}} and then \code{\link{reserve}}.
}
\usage{
program()
usage(command)
}
\arguments{
\item{command}{A command's name, such as \code{"fit"}.}
}
\value{
\code{program} gives the program's path: what the variable \env{AUTOBALANCE} names, else the package's own copy, else
the one on the \env{PATH}. \code{usage} prints a command's flags.
}
\section{Arguments are flags}{
\code{as_of = 2024} is \option{--as-of 2024}, and \code{n = 1000} is \option{-n 1000}. \code{TRUE} sets a switch, and
\code{FALSE} and \code{NULL} leave a flag out. A vector gives several values, a named list gives the pairs of
\code{where} and \code{exclude} or a value for each line, and a data frame stands for a file. Names that an argument
cannot use are refused. Without a \code{seed}, draws
follow \code{\link{set.seed}}.
}
\section{Results}{
A result is a list, which prints as the program does. It holds:
\describe{
\item{\code{tables}}{A data frame for each topic, such as \code{lines}, \code{origins}, \code{factors} and \code{trends}.
\code{\link[=plot.autobalance_result]{plot}} draws them.}
\item{\code{table}}{The command's CSV form, as a data frame. Periods are integers if all their labels are.}
\item{\code{total}, \code{arrays} and others}{The keys of its JSON form.}
\item{\code{text}, \code{notes}, \code{warnings}}{What the program printed.}
\item{\code{diagnostics}}{A data frame of the warnings and caveats: each one's \code{code}, \code{severity},
\code{message}, \code{array} and \code{origin}, and the \code{options} that mend it.}
}
}
\section{Conditions}{
A failure is an error of class \code{autobalance_error}, and a refusal of the data or the arguments is also an
\code{autobalance_input_error}. A warning has the class \code{autobalance_warning}. Each has a \code{code} and
\code{diagnostics}. An interrupt stops the program.
}
\section{Progress}{
In an interactive session or a notebook, work that takes over a second shows its progress, except on Windows.
\code{options(autobalance.progress = TRUE)} shows it in a script too, and \code{FALSE} hides it.
}
\references{
Greg Taylor and Phuong Anh Vu (2023). Auto-balanced common shock claim models. \emph{Annals of Actuarial Science}.
}
