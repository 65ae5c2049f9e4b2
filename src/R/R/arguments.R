# The forms of arguments that are more than a value: choices by line, curves and booked reserves.

# Names give these for each line, as LINE:VALUE.
by_line_flags <- list(
  fit = c("exclude", "tail"),
  backtest = c("exclude", "tail"),
  develop = c(
    "average", "basis", "drop", "drop_extremes", "factor", "last", "loss_ratio", "method", "sigma", "tail",
    "tail_factor"
  )
)

# A curve is level before its first term, so one rate at the longest term allowed is a flat curve.
longest_term <- 1000

is_switch <- function(value) is.null(value) || isTRUE(value) || isFALSE(value)

spell_all <- function(value) unlist(lapply(value, spell), use.names = FALSE)

prefixed <- function(prefix, texts) replace(paste0(prefix, texts, recycle0 = TRUE), is.na(texts), NA)

# The values of a flag that may be for one line. One without a name is for every line.
selections <- function(name, value) {
  if (is_switch(value)) {
    if (isTRUE(value)) ""
  } else if (is.data.frame(value)) {
    cells_of_frame(name, value)
  } else if (!is.null(names(value)) && !identical(names(value), name)) {
    unlist(Map(keyed, name, as_utf8(names(value)), as.list(value)), use.names = FALSE)
  } else {
    switch(name,
      drop_extremes = paste0(sub(":$", "", spell_all(value)), ":", recycle0 = TRUE),
      drop = cells(value),
      spell_all(value)
    )
  }
}

keyed <- function(name, key, item) {
  is_pair <- name %in% c("exclude", "factor") && nzchar(key) && !any(grepl("=", spell_all(item), fixed = TRUE))
  if (is_pair && (is.null(names(item)) || key %in% c("origin", "calendar", "cell"))) {
    prefixed(paste0(key, "="), if (key == "cell") cells(item) else spell_all(item))
  } else {
    prefixed(if (nzchar(key)) paste0(key, ":") else "", selections(name, item))
  }
}

# Each cell is "ORIGIN:DEV" or a pair.
cells <- function(value) {
  if (is.atomic(value) && length(value) == 2 && !any(grepl(":", value, fixed = TRUE))) value <- list(value)
  vapply(value, function(cell) paste(spell_all(cell), collapse = ":"), "", USE.NAMES = FALSE)
}

cells_of_frame <- function(name, frame) {
  if (name != "drop") refuse(sprintf("`%s` takes a vector or a list, not a data frame.", name))
  if (!all(c("origin", "development") %in% names(frame))) {
    refuse("A data frame for `drop` needs the columns 'origin' and 'development', and perhaps 'array'.")
  }
  columns <- c(utils::head(intersect(c("array", "line"), names(frame)), 1), "origin", "development")
  do.call(paste, c(unname(lapply(frame[columns], spell)), sep = ":"))
}

# Rates named by term, or a rate or a curve for each line, as one data frame. Anything else stays as it is.
as_curve <- function(rates) {
  if (is.data.frame(rates) || is.null(names(rates)) || (is.atomic(rates) && length(rates) == 1)) {
    return(rates)
  }
  are_terms <- grepl("^ *[.]?[0-9][0-9.]* *([a-z]|years?|months?)?$", names(rates), ignore.case = TRUE)
  if (all(are_terms) && all(lengths(rates) == 1)) {
    return(own_curve(rates))
  }
  curves <- Map(function(line, own) cbind(own_curve(own), line = line), names(rates), as.list(rates))
  if (length(unique(lapply(curves, function(curve) sort(names(curve))))) > 1) {
    refuse("The curves of `discount` have different columns. Give each 'years' and 'rate'.")
  }
  do.call(rbind, c(unname(curves), make.row.names = FALSE))
}

own_curve <- function(rates) {
  unit <- grep("month|mth|quarter|qtr|week|day|half|semester", names(dimnames(rates)), ignore.case = TRUE, value = TRUE)
  if (length(unit) > 0) refuse(sprintf("`discount` is named by '%s'. Give the terms in years.", unit[1]))
  if (is.data.frame(rates)) {
    return(rates)
  }
  data.frame(years = if (is.null(names(rates))) longest_term else names(rates), rate = spell_all(rates))
}

# The result of develop, or reserves named by line and within that perhaps by origin, as one data frame.
as_booked <- function(reserves) {
  if (inherits(reserves, "autobalance_development")) {
    return(reserves$booked)
  }
  if (inherits(reserves, "autobalance_result")) refuse("`booked` takes the result of develop(), a table or a list.")
  if (is.data.frame(reserves) || is.character(reserves) || is.null(names(reserves))) {
    return(reserves)
  }
  rows <- function(line, own) {
    data.frame(line = line, origin = if (is.null(names(own))) NA else names(own), reserve = spell_all(own))
  }
  do.call(rbind, c(unname(Map(rows, names(reserves), as.list(reserves))), make.row.names = FALSE))
}
