# Builds the program into the package, when that is installed from the repository.
#
# R runs the code of these files once, as it installs them, in the order of their names. A configure script would need
# a shell, which Windows lacks.

sdk_version <- 10

# A folder with its own .NET runtime needs no linker, and takes no longer than compiling. A build server would outlive
# the install and hold its temporary files open, and a newer SDK's warnings are no reason to stop.
publish_words <- c(
  "--configuration", "Release", "--use-current-runtime", "--self-contained", "--disable-build-servers",
  "-p:TreatWarningsAsErrors=false", "--verbosity", "quiet", "--nologo"
)

install_program <- function(folder) {
  if (file.exists(file.path(folder, executable("autobalance")))) {
    return()
  }
  if (!has_sdk()) {
    return(do_without(sprintf("the .NET %d SDK, with dotnet on the PATH. Install that and try again", sdk_version)))
  }
  clone <- tempfile("source-")
  on.exit(unlink(clone, recursive = TRUE, force = TRUE))
  project <- file.path(package_source(clone), "..", "Shell.CSharp", "Cli", "AutoBalance.Cli.csproj")
  if (!file.exists(project)) {
    return(do_without(paste(
      "the whole repository, and not only its folder src/R. Run R CMD INSTALL src/R in a clone,",
      'or call remotes::install_git(URL, subdir = "src/R") with git on the PATH'
    )))
  }
  if (!succeeds("dotnet", "publish", normalizePath(project), publish_words, "--output", folder)) {
    stop("dotnet could not build the autobalance program. Its messages are above.", call. = FALSE)
  }
  stopifnot(file.rename(file.path(folder, executable("AutoBalance.Cli")), file.path(folder, executable("autobalance"))))
}

succeeds <- function(command, ...) nzchar(Sys.which(command)) && system2(command, shQuote(c(...))) == 0

has_sdk <- function() {
  sdks <- if (nzchar(Sys.which("dotnet"))) system2("dotnet", "--list-sdks", stdout = TRUE)
  any(suppressWarnings(as.integer(sub("[.].*", "", sdks))) >= sdk_version, na.rm = TRUE)
}

# This package's folder within the repository. The package remotes installs a tarball of that folder alone, but notes
# in DESCRIPTION where it came from, so the same commit can be fetched again into `clone`.
package_source <- function(clone) {
  remote <- read.dcf("DESCRIPTION", c("RemoteType", "RemoteUrl", "RemoteSha", "RemoteSubdir"))[1, ]
  subdir <- if (is.na(remote[["RemoteSubdir"]])) "." else remote[["RemoteSubdir"]]
  if (remote[["RemoteType"]] %in% "local") {
    return(file.path(remote[["RemoteUrl"]], subdir))
  }
  git <- function(...) succeeds("git", "-C", clone, ...)
  is_fetched <- remote[["RemoteType"]] %in% c("xgit", "git2r") && dir.create(clone) && git("init", "--quiet") &&
    git("fetch", "--quiet", "--depth=1", "--", remote[["RemoteUrl"]], remote[["RemoteSha"]]) &&
    git("checkout", "--quiet", "FETCH_HEAD")
  if (is_fetched) file.path(clone, subdir) else "."
}

# Stops the install, unless the machine has a program that the package can run.
do_without <- function(need) {
  found <- find_program(own = "")
  if (!nzchar(found)) {
    stop(
      "Building the autobalance program needs ", need, ". Or install a tarball that carries the program. ",
      "Or, if you have the program, put it on the PATH or set the variable AUTOBALANCE to its path.",
      call. = FALSE
    )
  }
  message("The program was not built. The package will run ", found, ".")
}

if (Sys.getenv("R_PACKAGE_NAME") == "autobalance") install_program(file.path(Sys.getenv("R_PACKAGE_DIR"), "bin"))
