# Row numbers from a logical or numeric index. `index`: a logical vector, in which NA counts as
# FALSE, or row numbers, or negative ones.
row_numbers <- function(index, size, name) {
  if (is.logical(index) && length(index) == size) {
    return(which(unname(index)))
  }
  valid <- is.numeric(index) && !anyNA(index) && all(index == round(index) & abs(index) <= size) &&
    (all(index > 0) || all(index < 0))
  if (!valid) {
    refuse(index, name, paste0(
      "row numbers from 1 to ", with_commas(size), ", or a logical vector of that length"
    ))
  }
  seq_len(size)[index]
}

without <- function(x, positions) if (length(positions) > 0) x[-positions] else x

incomplete_rows <- function(columns) {
  columns <- Filter(anyNA, lapply(unname(columns), unclass))
  if (length(columns) == 0) integer() else which(!do.call(stats::complete.cases, columns))
}

# The chance that so many rows would have both marks, if the two were unrelated.
excess_chance <- function(one, other) {
  stats::phyper(sum(one & other) - 1, sum(one), sum(!one), sum(other), lower.tail = FALSE)
}
