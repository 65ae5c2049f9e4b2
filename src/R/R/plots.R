# Draws a result's tables: a row of panels for each line.

colours <- list(blue = "#1f5fa8", pale = "#a9c7e8", orange = "#d9730d", grey = "#555555")

# More would not fit.
lines_per_page <- 4

# The first of these that a table has is the error of its amounts.
errors <- c(prediction_error = "prediction error", mack_se = "Mack's error", sd = "SD")

# Each function here opens a panel with `open(y)`, for the heights that must show, and draws the rows at `x`.
draw_bars <- function(open, x, rows) {
  name <- intersect(c("reserve", "mean"), names(rows))[1]
  amounts <- rows[[name]]
  error <- Find(function(error) !all(is.na(rows[[error]])), names(errors))
  spread <- if (is.null(error)) NA else rows[[error]]
  open(c(0, amounts, amounts - spread, amounts + spread, rows$case_reserves))
  graphics::rect(x - 0.4, 0, x + 0.4, amounts, col = colours$pale, border = NA)
  has_case <- !all(is.na(rows$case_reserves))
  if (has_case) graphics::rect(x - 0.2, 0, x + 0.2, rows$case_reserves, col = colours$blue, border = NA)
  graphics::segments(x, amounts - spread, x, amounts + spread, col = colours$grey)
  shown <- c(TRUE, has_case, !is.null(error))
  labels <- c(name, "case reserves", paste("+/-", c(errors[error], "")[1]))
  draw_key(labels[shown], c(15, 15, 124)[shown], c("pale", "blue", "grey")[shown])
}

draw_fitted <- function(open, x, rows) {
  open(c(rows$actual, rows$fitted))
  graphics::points(x, rows$actual, pch = 20, col = colours$blue)
  graphics::segments(x - 0.3, rows$fitted, x + 0.3, rows$fitted, col = colours$orange)
  draw_key(c("actual", "fitted"), c(20, 95), c("blue", "orange"))
}

draw_residuals <- function(open, x, rows) {
  open(c(-2, 2, rows$residual))
  graphics::abline(h = 0, col = colours$grey)
  graphics::points(x, rows$residual, pch = 20, col = colours$blue)
}

draw_ratios <- function(open, x, rows) {
  open(c(rows$ratio, rows$factor))
  graphics::points(x, rows$ratio, pch = ifelse(rows$used, 20, 4), col = ifelse(rows$used, colours$blue, colours$grey))
  graphics::segments(x - 0.3, rows$factor, x + 0.3, rows$factor, col = colours$orange, lwd = 2)
  draw_key(c("ratio", "not used", "factor"), c(20, 4, 95), c("blue", "grey", "orange"))
}

draw_band <- function(open, x, rows) {
  open(c(rows$change_lower, rows$change_upper), function(ticks) sprintf("%g%%", 100 * ticks))
  graphics::polygon(c(x, rev(x)), c(rows$change_lower, rev(rows$change_upper)), col = colours$pale, border = NA)
  graphics::abline(h = 0, col = colours$grey)
  graphics::lines(x, rows$change, col = colours$blue, lwd = 2)
  draw_key("90% interval", 15, "pale")
}

draw_key <- function(labels, symbols, hues) {
  graphics::legend(
    "bottom", labels,
    pch = symbols, col = unlist(colours[hues]), horiz = TRUE, inset = c(0, 1), xpd = NA, bty = "n", cex = 0.85
  )
}

panel <- function(table, x, title, draw) list(table = table, x = x, title = title, draw = draw)

plots <- list(
  origins = list(panel("origins", "origin", "reserves", draw_bars)),
  calendars = list(panel("calendars", "calendar", "cash flows", draw_bars)),
  factors = list(panel("link_ratios", "development", "link ratios", draw_ratios)),
  fitted = list(panel("fitted", "development", "increments", draw_fitted)),
  residuals = lapply(c("origin", "development", "calendar"), panel, table = "residuals", "residuals", draw_residuals),
  trends = list(
    panel("speed_by_origin", "origin", "speed of settlement", draw_band),
    panel("level_by_calendar", "calendar", "calendar trend", draw_band),
    panel("adequacy_by_calendar", "calendar", "adequacy", draw_band)
  )
)

plot.autobalance_result <- function(x, topic = NULL, lines = NULL, ...) {
  panels <- Filter(function(panel) panel$table %in% names(x$tables), plots[[chosen_topic(x$tables, topic)]])
  frames <- lapply(panels, panel_frame, x$tables)
  names <- unique(frames[[1]]$array)
  lines <- if (is.null(lines)) names else spell(lines)
  if (length(lines) == 0 || !all(lines %in% names)) {
    refuse(sprintf("Give `lines` some of the names in the result, such as %s.", toString(utils::head(names, 3))))
  }

  old <- graphics::par(
    mfrow = c(min(length(lines), lines_per_page), length(panels)), mar = c(3, 5, 3, 1), mgp = c(1.8, 0.6, 0), bty = "l",
    ask = length(lines) > lines_per_page && grDevices::dev.interactive()
  )
  on.exit(graphics::par(old))
  for (line in lines) Map(draw_panel, panels, frames, line)
  invisible(x)
}

chosen_topic <- function(tables, topic) {
  topics <- names(Filter(function(panels) panels[[1]]$table %in% names(tables), plots))
  if (length(topics) == 0) {
    refuse("This result has no plot. Those of fit and develop do, and of reserve by origin or calendar.")
  }
  if (!all(topic %in% topics)) refuse(sprintf("This result has no plot '%s'. It has %s.", topic[1], toString(topics)))
  c(topic, topics)[1]
}

panel_frame <- function(panel, tables) {
  frame <- tables[[panel$table]]
  if (panel$table == "link_ratios") {
    frame <- merge(tables$factors[c("array", "development", "factor")], frame, sort = FALSE)
  }
  # The future's interval is so wide that it would flatten the past.
  if (panel$table == "level_by_calendar") frame <- frame[frame$calendar <= max(tables$residuals$calendar), ]
  if (is.character(frame[["label"]])) frame$calendar <- frame$label
  if (is.null(frame[["array"]])) cbind(frame, array = "total") else frame
}

draw_panel <- function(panel, frame, line) {
  graphics::plot.new()
  rows <- frame[frame$array == line, ]
  labels <- unique(rows[[panel$x]])
  if (is.numeric(labels)) labels <- sort(labels)
  open <- function(y, spell_ticks = function(ticks) format(ticks, big.mark = ",", scientific = FALSE, trim = TRUE)) {
    graphics::plot.window(c(0.5, length(labels) + 0.5), if (any(is.finite(y))) range(y, finite = TRUE) else 0:1)
    graphics::axis(1, seq_along(labels), labels)
    graphics::axis(2, graphics::axTicks(2), spell_ticks(graphics::axTicks(2)), las = 1)
    graphics::box()
    graphics::title(xlab = panel$x)
    graphics::title(paste0(line, ": ", panel$title), line = 1.8, cex.main = 1)
  }
  if (nrow(rows) > 0) panel$draw(open, match(rows[[panel$x]], labels), rows)
}
