# Finds and runs the program, and turns its messages into conditions.

program <- function() {
  named <- Sys.getenv("AUTOBALANCE")
  path <- find_program(named)
  if (nzchar(path)) {
    return(path)
  }
  if (nzchar(named)) {
    fail(sprintf("The variable AUTOBALANCE names '%s', which is not a program. Mend or unset it.", named))
  }
  fail(paste(
    "The autobalance program was not found. Install this package's build for your platform, which carries it,",
    "or put the program on the PATH, or set the variable AUTOBALANCE to its path."
  ))
}

find_program <- function(named = Sys.getenv("AUTOBALANCE")) {
  if (nzchar(named)) {
    return(if (utils::file_test("-f", named)) path.expand(named) else unname(Sys.which(named)))
  }
  own <- system.file("bin", if (is_windows()) "autobalance.exe" else "autobalance", package = "autobalance")
  if (nzchar(own)) own else unname(Sys.which("autobalance"))
}

usage <- function(command) {
  cat(run(c(command, "--help"), new_folder())$text)
}

is_windows <- function() .Platform$OS.type == "windows"

fail <- function(message, class = NULL) {
  stop(errorCondition(message, class = c(class, "autobalance_error")))
}

refuse <- function(message) fail(message, "autobalance_input_error")

# A folder that lasts until the calling function returns.
new_folder <- function(frame = parent.frame()) {
  folder <- tempfile("autobalance-")
  dir.create(folder)
  folder <- normalizePath(folder, winslash = "/")
  do.call(on.exit, list(bquote(unlink(.(folder), recursive = TRUE)), add = TRUE), envir = frame)
  folder
}

without_folder <- function(text, folder) gsub(as_utf8(paste0(folder, "/")), "", text, fixed = TRUE)

# Messages name the files in the temporary folder without that folder.
run <- function(words, folder) {
  streams <- file.path(folder, c("stdout", "stderr"))
  status <- wait_for(command_line(words, folder), streams)
  printed <- without_folder(vapply(streams, read_text, ""), folder)
  lines <- strsplit(printed[[2]], "\r?\n")[[1]]
  after <- function(prefix) substring(lines[startsWith(lines, prefix)], nchar(prefix) + 1)

  for (doubt in after("warning: ")) warning(warningCondition(doubt, class = "autobalance_warning"))
  notes <- lines[!grepl("^(warning: |error: |Wrote |$)", lines)]
  is_unbalanced <- status == 1 && words[1] == "check" && nzchar(printed[[1]])
  if (status != 0 && !is_unbalanced) report_failure(status, after("error: "), notes)
  list(text = printed[[1]], notes = notes, warnings = after("warning: "))
}

# In a C locale R runs no command that goes beyond ASCII, so a script carries the words.
command_line <- function(words, folder) {
  words <- c(program(), words)
  if (is_windows()) {
    return(words)
  }
  script <- paste(c("exec", shQuote(as_native(words))), collapse = " ")
  c("/bin/sh", write_text(script, file.path(folder, "run.sh")))
}

# With a timeout, R passes an interrupt on to the child. Without one it would ignore it until the child ended.
wait_for <- function(words, streams) {
  suppressWarnings(system2(
    words[1], shQuote(words[-1], if (is_windows()) "cmd" else "sh"),
    stdin = nullfile(), stdout = streams[1], stderr = streams[2], timeout = 365 * 24 * 3600
  ))
}

report_failure <- function(status, errors, notes) {
  if (length(errors) > 0) {
    (if (status == 2) refuse else fail)(paste(errors, collapse = "\n"))
  }
  if (status %in% c(tools::SIGINT, 130) && !is_windows()) {
    # The child took the interrupt that was meant for R.
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(1)
  }
  fail(paste(c(sprintf("The autobalance program ended with status %d.", status), notes), collapse = "\n"))
}
