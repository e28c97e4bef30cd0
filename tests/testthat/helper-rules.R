# Applies a printed rule to data, as a reader would. Names and levels must be single words.
rows_of_rule <- function(rule, data) {
  conditions <- gsub("^[(]|[)]$", "", strsplit(rule, " & ", fixed = TRUE)[[1]])
  Reduce(`&`, lapply(conditions, rows_of_condition, data))
}

rows_of_condition <- function(condition, data) {
  if (condition == "all rows") {
    return(rep(TRUE, nrow(data)))
  }
  words <- strsplit(gsub("[{},]| or missing$", "", condition), " ", fixed = TRUE)[[1]]
  two_sided <- words[2] == "<="
  x <- data[[words[if (two_sided) 3 else 1]]]
  value <- if (inherits(x, "Date")) as.Date else as.numeric
  selected <- switch(words[2],
    "is" = is.na(x) == (words[3] == "missing"),
    "=" = ,
    "in" = x %in% words[-(1:2)],
    "<" = x < value(words[3]),
    ">=" = x >= value(words[3]),
    "<=" = value(words[1]) <= x & x < value(words[5])
  )
  selected %in% TRUE | (is.na(x) & endsWith(condition, " or missing"))
}

# Every kind of covariate, most with missing values.
mixed_data <- function(seed, n = 500) {
  set.seed(seed)
  data <- data.frame(
    close = 1 + rnorm(n) * 1e-9, wide = rcauchy(n) * 1e5, count = rpois(n, 3),
    day = as.Date("2015-01-01") + sample(900, n, TRUE), flag = runif(n) < 0.4,
    site = factor(sample(letters[1:15], n, TRUE)), kind = sample(LETTERS[1:4], n, TRUE),
    grade = factor(
      sample(c("low", "mid", "high"), n, TRUE), c("low", "mid", "high"), ordered = TRUE
    )
  )
  for (name in sample(names(data), 5)) data[[name]][runif(n) < 0.2] <- NA
  data$drug <- rbinom(n, 1, 0.5)
  data$y <- rnorm(n) + data$drug * 2 * is.na(data[[sample(8, 1)]])
  data
}
