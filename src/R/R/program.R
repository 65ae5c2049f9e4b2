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
  call <- new_call(command)
  cat(run("--help", call)$text)
}

is_windows <- function() .Platform$OS.type == "windows"

fail <- function(message, class = NULL) {
  stop(errorCondition(message, class = c(class, "autobalance_error")))
}

refuse <- function(message) fail(message, "autobalance_input_error")

# A call of a command. Its folder lasts until the calling function returns, and `sources` says what its files stand for.
new_call <- function(command, frame = parent.frame()) {
  folder <- tempfile("autobalance-")
  dir.create(folder)
  folder <- normalizePath(folder, winslash = "/")
  do.call(on.exit, list(as.call(list(remove_folder, folder)), add = TRUE), envir = frame)
  list2env(list(command = command, folder = folder, sources = list()))
}

# On Windows an interrupted program holds its files until it has quite ended.
remove_folder <- function(folder) {
  for (attempt in 1:20) {
    unlink(folder, recursive = TRUE)
    if (!dir.exists(folder)) break
    Sys.sleep(0.1)
  }
}

temporary <- function(call, name) file.path(call$folder, name)

without_folder <- function(text, call) gsub(as_utf8(paste0(call$folder, "/")), "", text, fixed = TRUE)

run <- function(words, call) {
  streams <- temporary(call, c("stdout", "stderr"))
  status <- wait_for(command_line(c(call$command, words), call), streams)
  text <- without_folder(read_text(streams[1]), call)
  lines <- strsplit(read_text(streams[2]), "\r?\n")[[1]]
  for (unasked in call$unasked) lines <- lines[!startsWith(lines, unasked)]
  restated <- function(messages) without_folder(vapply(messages, restate, "", call$sources, USE.NAMES = FALSE), call)
  after <- function(prefix) restated(substring(lines[startsWith(lines, prefix)], nchar(prefix) + 1))

  doubts <- after("warning: ")
  for (doubt in doubts) warning(warningCondition(doubt, class = "autobalance_warning"))
  notes <- restated(lines[!grepl("^(warning: |error: |Wrote |$)", lines)])
  is_unbalanced <- status == 1 && call$command == "check" && nzchar(text)
  if (status != 0 && !is_unbalanced) report_failure(status, after("error: "), notes)
  list(text = text, notes = notes, warnings = doubts)
}

# In a C locale R runs no command that goes beyond ASCII, so a script carries the words.
command_line <- function(words, call) {
  words <- c(program(), words)
  if (is_windows()) {
    return(words)
  }
  script <- paste(c("exec", shQuote(as_native(words))), collapse = " ")
  c("/bin/sh", write_text(script, temporary(call, "run.sh")))
}

# Seconds: 23 days. R on Windows refuses more.
longest_timeout <- 2e6

# With a timeout, R passes an interrupt on to the child. Without one it would ignore it until the child ended.
wait_for <- function(words, streams) {
  suppressWarnings(system2(
    words[1], shQuote(words[-1], if (is_windows()) "cmd" else "sh"),
    stdin = nullfile(), stdout = streams[1], stderr = streams[2], timeout = longest_timeout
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
