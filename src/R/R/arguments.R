# Spells an argument as the values of a flag, or makes a table of it. No name is lost silently.

# A curve is level before its first term, so one rate at the longest term allowed is a flat curve.
longest_term <- 1000

is_switch <- function(value) is.null(value) || (is.null(names(value)) && (isTRUE(value) || isFALSE(value)))

is_named <- function(value) any(nzchar(c(names(value), unlist(dimnames(value)))))

all_names <- function(value) if (is.null(names(value))) rep("", length(value)) else as_utf8(names(value))

prefixed <- function(prefix, texts) replace(paste0(prefix, texts, recycle0 = TRUE), is.na(texts), NA)

unsuitable <- function(name, wanted, value) {
  given <- if (is.data.frame(value)) {
    "a data frame"
  } else if (is_named(value)) {
    "values with names"
  } else {
    paste("a value of class", class(value)[1])
  }
  refuse(sprintf("`%s` takes %s, not %s.", name, wanted, given))
}

# One value, or a vector or list of them. A vector could always have names, as `rates["low"]` does, so those only draw
# a warning.
plain <- function(name, value) {
  if (inherits(value, "POSIXlt")) value <- as.POSIXct(value)
  if (is.atomic(value) && length(dim(value)) < 2 && is_named(value)) {
    text <- sprintf("`%s` ignores names, such as '%s'. Drop them with unname().", name, names(value)[1])
    warn(as_diagnostics(list(list(code = "ignored-labels", severity = "warning", message = text, options = name))))
    value <- unname(value)
  }
  if (is_named(value) || !(is.null(value) || is.atomic(value) || is.list(value))) {
    unsuitable(name, "plain values here", value)
  }
  if (is.list(value)) unlist(lapply(value, plain, name = name)) else spell(value)
}

# At most one value.
single <- function(name, value) {
  texts <- plain(name, value)
  if (length(texts) > 1) refuse(sprintf("`%s` takes one value, not %d.", name, length(texts)))
  texts
}

# The values of a flag that needs no file. Among values named by line, one without a name is for every line.
spell_option <- function(name, option, value) {
  if (is_switch(value)) {
    if (isTRUE(value)) "true"
  } else if (is_keyed(option, value)) {
    unlist(Map(keyed, name, list(option), as_utf8(names(value)), as.list(value)), use.names = FALSE)
  } else if (is.list(value) && !is.data.frame(value) && any(vapply(value, has_keys, TRUE, option))) {
    # Named values in a list keep their place among the other items, since a later one may prevail.
    items <- lapply(value, function(item) if (has_keys(item, option)) item else list(item))
    unlist(lapply(items, spell_option, name = name, option = option))
  } else if (option$kind == "switch") {
    switch_texts(name, option, value)
  } else if (option$kind == "cell") {
    cells(name, value)
  } else if (option$kind == "list") {
    texts <- plain(name, value)
    if (length(texts) == 0) "none" else if (anyNA(texts)) NA else paste(texts, collapse = ",")
  } else {
    (if (option$repeats || option$by_line) plain else single)(name, value)
  }
}

# Whether the value's names are those of lines, or the keys of pairs.
is_keyed <- function(option, value) {
  if (is.data.frame(value)) {
    # The rows of a larger frame would be lost, since each value of one column is paired with each of the next.
    return(option$kind == "pair" && !option$by_line && min(dim(value)) == 1)
  }
  !is.null(names(value)) && (option$by_line || option$kind == "pair")
}

has_keys <- function(item, option) is_keyed(option, item) && (is.list(item) || option$kind == "pair")

# Whether these each say what to drop, and so are not just periods.
are_whole <- function(items) is.list(items) || !is.null(dim(items)) || any(grepl("[:=]", items))

keyed <- function(name, option, key, item) {
  if (option$kind == "cell" && key %in% c("calendar", "origin") && !are_whole(item)) {
    return(prefixed(paste0(key, "="), plain(name, item)))
  }
  if (option$kind == "pair" && nzchar(key) && (!option$by_line || is.null(names(item)) || key == "cell")) {
    texts <- if (option$by_line && key == "cell") cells(name, item) else plain(name, item)
    if (!option$by_line && length(texts) == 0) {
      refuse(sprintf("`%s` has a column with no values, so it keeps no rows.", name))
    }
    if (!option$by_line || !any(grepl("=", texts, fixed = TRUE))) {
      return(prefixed(paste0(key, "="), texts))
    }
  }
  texts <- spell_option(name, option, item)
  if (!nzchar(key)) {
    return(texts)
  }
  prefixed(paste0(key, ":"), if (option$kind == "switch") sub("^true$", "", texts) else texts)
}

# A switch that may be for one line takes the names of lines.
switch_texts <- function(name, option, value) {
  texts <- plain(name, value)
  if (option$by_line) {
    return(replace(paste0(sub(":$", "", texts), ":", recycle0 = TRUE), is.na(texts), NA))
  }
  if (length(texts) > 1 || !all(tolower(texts) %in% c("true", "false", NA))) unsuitable(name, "TRUE or FALSE", value)
  texts
}

# Each cell is "ORIGIN:DEV", a pair, or a row of a data frame or a matrix.
cells <- function(name, value) {
  if (is.matrix(value) && is.null(colnames(value)) && ncol(value) == 2) colnames(value) <- c("origin", "development")
  if (length(dim(value)) == 2 || !is.null(names(value))) {
    return(cells_of_frame(name, if (is.matrix(value)) as.data.frame(value) else as.list(value)))
  }
  if (length(value) == 2 && !are_whole(value)) value <- list(value)
  vapply(value, function(cell) paste(plain(name, cell), collapse = ":"), "", USE.NAMES = FALSE)
}

cells_of_frame <- function(name, frame) {
  if (!all(c("origin", "development") %in% names(frame))) {
    refuse(sprintf("A data frame for `%s` needs the columns 'origin' and 'development', and perhaps 'array'.", name))
  }
  columns <- c(utils::head(intersect(c("array", "line"), names(frame)), 1), "origin", "development")
  do.call(paste, c(unname(lapply(frame[columns], spell)), sep = ":"))
}

is_term <- function(texts) grepl("^ *[.]?[0-9][0-9.]* *([a-z]|years?|months?)?$", texts, ignore.case = TRUE)

# Whether some of the rates are by term. If not, they are one rate or path, or one for each line.
has_terms <- function(rates) {
  is.data.frame(rates) || any(is_term(names(rates)), names(rates) == "rate", vapply(rates, is_named, TRUE))
}

# Rates named by term, or a rate or a curve for each line, as one data frame. Anything else stays as it is.
as_curve <- function(name, rates) {
  if (is.data.frame(rates) || is.null(names(rates))) {
    return(rates)
  }
  if (identical(names(rates), "rate")) {
    return(rates[[1]])
  }
  if (!all(nzchar(names(rates)))) refuse(sprintf("`%s` has a value without a name. Name each line or term.", name))
  if (all(is_term(names(rates))) && all(lengths(rates) == 1)) {
    return(own_curve(name, rates))
  }
  curves <- Map(function(line, own) cbind(own_curve(name, own), line = line), names(rates), as.list(rates))
  if (length(unique(lapply(curves, function(curve) sort(names(curve))))) > 1) {
    refuse(sprintf("The curves of `%s` have different columns. Give each 'years' and 'rate'.", name))
  }
  do.call(rbind, c(unname(curves), make.row.names = FALSE))
}

own_curve <- function(name, rates) {
  unit <- grep("month|mth|quarter|qtr|week|day|half|semester", names(dimnames(rates)), ignore.case = TRUE, value = TRUE)
  if (length(unit) > 0) refuse(sprintf("`%s` is named by '%s'. Give the terms in years.", name, unit[1]))
  if (is.data.frame(rates)) {
    return(rates)
  }
  data.frame(years = if (is.null(names(rates))) longest_term else names(rates), rate = each_amount(name, rates))
}

# One amount, or one for each name.
each_amount <- function(name, amounts) {
  if (is.null(names(amounts))) amounts <- list(amounts)
  vapply(amounts, function(amount) c(single(name, amount), NA_character_)[1], "", USE.NAMES = FALSE)
}

# The factors of an earlier result, or factors named by development, as a data frame. Anything else stays as it is.
as_factors <- function(name, factors) {
  if (is.numeric(factors) && !is.null(names(factors))) {
    return(data.frame(development = names(factors), factor = as.vector(factors)))
  }
  if (!inherits(factors, "autobalance_result")) {
    return(factors)
  }
  rows <- factors$table
  if (all(is.na(rows[["factor"]]))) {
    refuse(sprintf('`%s` needs a result that has factors: that of run(), or of develop() without by = "array".', name))
  }
  rows[!is.na(rows$factor), intersect(c("array", "basis", "development", "factor", "is_tail"), names(rows))]
}

# The result of develop, or reserves named by line and within that perhaps by origin, as one data frame.
as_reserves <- function(name, reserves) {
  if (inherits(reserves, "autobalance_development")) {
    return(reserves$booked)
  }
  if (inherits(reserves, "autobalance_result")) {
    refuse(sprintf("`%s` takes the result of develop(), a table or a list.", name))
  }
  if (is.data.frame(reserves) || is.null(names(reserves))) {
    return(reserves)
  }
  rows <- function(line, own) {
    data.frame(line = line, origin = if (is.null(names(own))) NA else names(own), reserve = each_amount(name, own))
  }
  do.call(rbind, c(unname(Map(rows, names(reserves), as.list(reserves))), make.row.names = FALSE))
}
