# One line that shows how long work is going.

# On Windows, R cannot both read a program's messages as they come and stop it at an interrupt.
shows_progress <- function() {
  is_watched <- interactive() || isatty(stderr()) || isTRUE(getOption("jupyter.in_kernel"))
  !is_windows() && isTRUE(getOption("autobalance.progress", is_watched && !isTRUE(getOption("knitr.in.progress"))))
}

is_progress <- function(sent) sent$code == "progress"

# It writes over the last text with spaces, since not every console knows a terminal's code for erasing.
draw_progress <- function(text, last) {
  if (text != last) cat("\r", formatC(text, width = -nchar(last)), if (!nzchar(text)) "\r", sep = "", file = stderr())
  utils::flush.console()
  text
}

# As wait_for, but the messages come through a pipe. Its first line is the program's process id.
wait_showing_progress <- function(words, streams) {
  command <- paste(shQuote(words), collapse = " ")
  child <- pipe(sprintf("echo $$; AUTOBALANCE_PROGRESS=json exec %s </dev/null 2>&1 >%s", command, shQuote(streams[1])))
  open(child, "r")
  id <- NULL
  shown <- ""
  on.exit({
    draw_progress("", shown)
    if (!is.null(child)) {
      tools::pskill(id, tools::SIGTERM)
      close(child)
    }
  })
  id <- as.integer(readLines(child, 1))

  lines <- character()
  repeat {
    line <- readLines(child, 1, warn = FALSE)
    # R looks for an interrupt here. Progress comes four times a second, so it never waits long.
    Sys.sleep(0)
    if (length(line) == 0) break
    sent <- Find(is_progress, read_messages(line))
    if (is.null(sent)) lines <- c(lines, line) else shown <- draw_progress(sent$message, shown)
  }
  write_text(lines, streams[2])
  ended <- child
  child <- NULL
  # The status of wait(2): an exit code in the upper byte, or a signal in the lower.
  status <- close(ended)
  if (status %% 256 == 0) status %/% 256 else status %% 128
}
