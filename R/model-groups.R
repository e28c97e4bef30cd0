# Groups of rows, as the core reads them.

# Each of `rows` is in one `cell`, and group k is the cells from k to `last[k]`. By default each
# group is one cell.
as_groups <- function(cell, rows = seq_along(cell), last = seq_len(max(cell))) {
  list(rows = as.integer(rows), cell = as.integer(cell), last = as.integer(last))
}

all_together <- function(rows) as_groups(rep(1L, length(rows)), rows)

# Each group's rows.
group_members <- function(groups) {
  cells <- unname(split(groups$rows, factor(groups$cell, seq_along(groups$last))))
  lapply(seq_along(cells), function(k) unlist(cells[k:groups$last[k]]))
}
