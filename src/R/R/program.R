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
    "The autobalance program was not found. Install this package again with the .NET SDK, or from a tarball that",
    "carries the program; or put the program on the PATH, or set the variable AUTOBALANCE to its path."
  ))
}

find_program <- function(named = Sys.getenv("AUTOBALANCE"), own = own_program()) {
  if (nzchar(named)) {
    return(if (utils::file_test("-f", named)) path.expand(named) else unname(Sys.which(named)))
  }
  if (nzchar(own)) own else unname(Sys.which("autobalance"))
}

own_program <- function() system.file("bin", executable("autobalance"), package = "autobalance")

executable <- function(name) paste0(name, if (is_windows()) ".exe")

usage <- function(command) {
  call <- new_call(command)
  cat(run_program("--help", call)$text)
}

is_windows <- function() .Platform$OS.type == "windows"

# A condition that carries the data frame of its `diagnostics`, and the `code` of the first.
diagnosed <- function(make, message, class, diagnostics) {
  make(message, code = diagnostics$code[1], diagnostics = diagnostics, class = class)
}

fail <- function(message, class = NULL, diagnostics = as_diagnostics(list())) {
  stop(diagnosed(errorCondition, message, c(class, "autobalance_error"), diagnostics))
}

warn <- function(doubt) warning(diagnosed(warningCondition, doubt$message, "autobalance_warning", doubt))

# A refusal of the package's own.
refuse <- function(message, code = "bad-value") {
  reason <- list(code = code, severity = "error", message = message)
  fail(message, "autobalance_input_error", as_diagnostics(list(reason)))
}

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

# Runs a command, gives its warnings, and stops at its errors.
run_program <- function(words, call) {
  streams <- temporary(call, c("stdout", "stderr"))
  wait <- if (shows_progress()) wait_showing_progress else wait_for
  status <- wait(command_line(c(call$command, "--messages", "json", words), call), streams)
  text <- without_folder(read_text(streams[1]), call)
  call$sent <- Filter(Negate(is_progress), read_messages(strsplit(read_text(streams[2]), "\r?\n")[[1]]))
  messages <- as_diagnostics(asked_for(call$sent, call), call)

  is_doubt <- messages$severity == "warning"
  for (row in which(is_doubt)) warn(messages[row, ])
  notes <- messages$message[!messages$severity %in% c("warning", "error") & messages$code != "wrote-file"]
  is_unbalanced <- status == 1 && call$command == "check" && nzchar(text)
  if (status != 0 && !is_unbalanced) report_failure(status, messages, notes)
  list(text = text, notes = notes, warnings = messages$message[is_doubt])
}

# A caller who gave neither a seed nor a number of replicates is not to be told that they are ignored.
asked_for <- function(messages, call) {
  is_unasked <- function(sent) isTRUE(call$is_unasked) && sent$code == "idle-option" && "seed" %in% sent$options
  Filter(Negate(is_unasked), messages)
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

report_failure <- function(status, messages, notes) {
  errors <- messages[messages$severity == "error", ]
  lines <- c(errors$message, messages$message[messages$severity == "other"])
  # R gives the status 2 for an interrupt too, but then the program prints no reason.
  if (nrow(errors) > 0 || (status == 2 && length(lines) > 0)) {
    fail(paste(lines, collapse = "\n"), if (status == 2) "autobalance_input_error", errors)
  }
  if (status %in% c(tools::SIGINT, 130) && !is_windows()) {
    # The child took the interrupt that was meant for R.
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(1)
  }
  fail(paste(c(sprintf("The autobalance program ended with status %d.", status), notes), collapse = "\n"))
}
