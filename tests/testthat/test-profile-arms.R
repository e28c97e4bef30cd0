data <- kinds_table()
data$age[1:40] <- NA
line <- function(table, name) unlist(table[table$characteristic == name, -1], use.names = FALSE)

test_that("Table 1 has each arm's means, before and after weighting", {
  fit <- fit_kind("plain", data)
  table <- cit_profile(fit, by = "arm", format = FALSE, overall = TRUE)
  means <- function(w) {
    vapply(1:0, function(arm) weighted.mean(data$age, w * (data$drug == arm), na.rm = TRUE), 0)
  }
  expect_equal(line(table, "age")[-c(4, 7)], c(
    mean(data$age, na.rm = TRUE), means(1), means(weights(fit))
  ))
  expect_equal(line(table, "Rows")[1:3], c(720, sum(data$drug), sum(!data$drug)))
  expect_refusal(cit_profile(fit, by = "arm", node = 1), "(2 and 3)")
  expect_refusal(cit_profile(fit, node = 2), "serves only")
})

test_that("its standardised differences are those of cit_diagnostics()", {
  for (kind in c("paper", "honest", "treated", "overlap", "arms")) {
    fit <- fit_kind(kind, data)
    for (node in c(1, 3)) {
      balance <- cit_diagnostics(if (node == 1) prune(fit, nsplit = 0) else fit)$balance
      balance <- balance[balance$node == node, ]
      table <- cit_profile(fit, by = "arm", format = FALSE, node = if (node > 1) node)
      for (name in unique(balance$covariate)) {
        own <- balance[balance$covariate == name, ]
        expect_equal(
          line(table, name)[startsWith(names(table)[-1], "SMD")], c(own$before, own$after)
        )
      }
    }
  }
})

test_that("an ATT profile counts the rows that it describes", {
  table <- cit_profile(fit_kind("plain", data, estimand = "ATT", maxdepth = 0), format = FALSE)
  expect_equal(line(table, "Rows"), sum(data$drug))
  expect_equal(line(table, "Control rows, not described above"), sum(!data$drug))
})

test_that("the overlap plot draws each bar at its own height", {
  drawn <- record_plot(fit_kind("plain", data, maxdepth = 0), "overlap")
  heights <- unlist(lapply(drawn$C_rect, function(bars) abs(bars[[4]] - bars[[2]])))
  expect_equal(heights / max(heights), drawn$value$before / max(drawn$value$before))
})
