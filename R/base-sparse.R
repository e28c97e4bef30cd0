# A matrix as its entries that are not 0. The core multiplies such matrices.

sparse_matrix <- function(row, column, value, height, width) {
  list(
    row = as.integer(row), column = as.integer(column), value = as.double(value), height = height,
    width = width
  )
}

as_sparse <- function(x) {
  if (is.list(x)) {
    return(x)
  }
  at <- which(x != 0 | is.na(x)) - 1
  sparse_matrix(at %% NROW(x) + 1, at %/% NROW(x) + 1, x[at + 1], NROW(x), NCOL(x))
}

as_dense <- function(x) {
  if (!is.list(x)) {
    return(as.matrix(x))
  }
  replace(matrix(0, x$height, x$width), cbind(x$row, x$column), x$value)
}

# Each row has a 1 in the column of its group.
sparse_indicators <- function(group, count = max(group)) {
  sparse_matrix(seq_along(group), group, rep(1, length(group)), length(group), count)
}

sparse_scaled <- function(x, by_row) replace(x, "value", list(x$value * by_row[x$row]))

# As `x[rows, ]`, where rows may repeat.
sparse_rows <- function(x, rows) {
  counts <- tabulate(x$row, x$height)
  at <- order(x$row)[sequence(counts[rows], (cumsum(counts) - counts + 1L)[rows])]
  sparse_matrix(
    rep(seq_along(rows), counts[rows]), x$column[at], x$value[at], length(rows), x$width
  )
}

# As `cbind()` of a list of matrices or, with `stack`, as `rbind()`.
sparse_bind <- function(parts, stack = FALSE) {
  parts <- lapply(parts, as_sparse)
  all <- function(field) unlist(lapply(parts, `[[`, field))
  sizes <- all(if (stack) "height" else "width")
  offset <- rep(cumsum(sizes) - sizes, lengths(lapply(parts, `[[`, "row")))
  sparse_matrix(
    all("row") + offset * stack, all("column") + offset * !stack, all("value"),
    if (stack) sum(sizes) else parts[[1]]$height, if (stack) parts[[1]]$width else sum(sizes)
  )
}
