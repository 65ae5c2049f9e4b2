# A tidy data frame for each list of records in a result. One within another's records takes their labels.

# JSON does not tell these from amounts that happen to be whole, whose sums must not overflow.
counts <- c("calendar", "cells", "chains", "class", "classes", "steps", "tail", "year")

as_topics <- function(results) {
  by <- sub(".*,", "", c(results[["by"]], "")[1])
  if (by == "array") results$groups <- NULL
  tables <- do.call(c, unname(Map(topics_of, names(results), results, by)))
  tables <- lapply(Filter(length, tables), typed)
  if ("residuals" %in% names(tables)) tables$fitted <- tables$residuals[names(tables$residuals) != "residual"]
  tables
}

topics_of <- function(key, records, by) {
  if (!is.list(records) || is.null(names(records))) {
    return(NULL)
  }
  if (!is.data.frame(records)) {
    records <- lapply(records, function(item) if (is.atomic(item) && length(item) == 1) item else list(item))
  }
  naming <- switch(key,
    arrays = ,
    lines = c("lines", "array", ""),
    periods = c("periods", "array", ""),
    groups = c(paste0(by, "s"), by, paste0(by, "_")),
    c(key, "name", paste0(key, "_"))
  )
  names(records)[names(records) == "name"] <- naming[2]
  own <- Filter(is.atomic, as.list(records))
  labels <- own[intersect(c("array", naming[2]), names(own))]
  inner <- lapply(Filter(Negate(is.data.frame), Filter(is.list, as.list(records))), stacked, labels)
  tables <- c(list(c(labels, own[setdiff(names(own), names(labels))])), inner)
  structure(tables, names = c(naming[1], paste0(naming[3], names(inner), recycle0 = TRUE)))
}

# The columns of each record's frame, end to end, after the records' labels.
stacked <- function(frames, labels) {
  rows <- vapply(frames, function(frame) if (is.data.frame(frame)) nrow(frame) else 0L, 0L)
  frames <- frames[rows > 0]
  keys <- unique(unlist(lapply(frames, function(frame) names(Filter(is.atomic, frame)))))
  column <- function(key) unlist(lapply(frames, function(frame) rep_len(c(frame[[key]], NA), nrow(frame))))
  if (length(keys) > 0) c(lapply(labels, rep, rows), sapply(keys, column, simplify = FALSE))
}

# What develop keeps in maps: each origin's ultimates by name, and the ratios of the basis that is not selected.
estimate_tables <- function(lines) {
  estimates <- lapply(lines[["origins"]], function(origins) {
    ultimates <- t(as.matrix(origins$estimates))
    rows <- data.frame(
      origin = origins$origin[col(ultimates)], estimate = rownames(ultimates)[row(ultimates)],
      ultimate = as.vector(ultimates)
    )
    rows[!is.na(rows$ultimate), ]
  })
  tables <- list(estimates = stacked(estimates, list(array = lines$name)))
  if (is.data.frame(other <- lines[["other_basis"]])) {
    others <- lapply(Filter(is.list, as.list(other)), stacked, list(array = lines$name, basis = other$basis))
    tables[paste0("other_basis_", names(others), recycle0 = TRUE)] <- others
  }
  lapply(Filter(length, tables), typed)
}

typed <- function(columns) {
  type <- function(column, name) {
    if (is.character(column)) {
      as_periods(column, name)
    } else if (name %in% counts || (is.logical(column) && !all(is.na(column)))) {
      column
    } else {
      as.double(column)
    }
  }
  list2DF(Map(type, columns, names(columns)))
}
